using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Results;

/// <summary>Keeps the best assignment as columns, and hands each better one to the incumbent as a policy with rules.</summary>
internal sealed class BestAssignment
{
    private readonly SolveContext job;
    private readonly FleetProblem fleet;
    private readonly Pricer pricer;
    private readonly Rounding rounding;
    private readonly UnassignedReasons reasons;
    private WorkingAssignment best;
    private Prices? reportedPrices;

    /// <summary>Starts from the policy of an interrupted run, if the incumbent has one.</summary>
    public BestAssignment(SolveContext job, FleetProblem fleet, Pricer pricer)
    {
        (this.job, this.fleet, this.pricer) = (job, fleet, pricer);
        double penalty = job.Options.DeadEndPenalty;
        (rounding, reasons, best) = (new(fleet, pricer, penalty, job.Budget), new(fleet, pricer, penalty), new(fleet, penalty));
        Prices = Prices.Lowest(fleet, penalty);
        if (job.Incumbent.Policy?.Joint is not FleetPolicy resumed)
            return;
        foreach (var (robot, mission, policy) in fleet.Evaluator.Resolve(job.Incumbent.Policy))
            best.TryAdd(pricer.Pool.Add(Column.Of(fleet, robot, mission, policy, job.Options, job.Budget)));
        Cost = best.Cost;
        Prices = new(fleet, [.. fleet.Shared.Select(entry => resumed.PriceOf(entry.Name))]);
    }

    /// <summary>Infinite until there is an assignment.</summary>
    public double Cost { get; private set; } = double.PositiveInfinity;

    public IEnumerable<Column> Columns => best.Columns;

    public IReadOnlyList<double> Loads => best.Loads;

    /// <summary>The prices that go out with the next policy.</summary>
    public Prices Prices { get; set; }

    /// <inheritdoc cref="Rounding.Round"/>
    public void OfferRounded(IEnumerable<Column> ranked, int sweeps, bool maySolve = false)
    {
        var assignment = rounding.Round(ranked, sweeps, maySolve);
        if (assignment.Cost >= Cost * (1 - Tolerances.ValueTie))
            return;
        (best, Cost) = (assignment, assignment.Cost);
        Report();
    }

    /// <summary>Reports the best assignment again if its prices have changed since.</summary>
    public void ReportPrices()
    {
        if (reportedPrices?.ByEntry.SequenceEqual(Prices.ByEntry) != true)
            Report();
    }

    private void Report()
    {
        // Spelling out and evaluating the new columns is most of the work, so the threads share it.
        var parts = pricer.Threads.Map([.. best.Columns], (Column column, RoutePass _) =>
        {
            var part = new FleetPart(column.Robot, column.Mission, pricer.Maps.RulesOf(column));
            fleet.Evaluator.Evaluate(part, job.Budget);
            return part;
        });
        var left = Enumerable.Range(0, fleet.Missions.Count).Where(mission => best[mission] is null);
        double penalty = job.Options.DeadEndPenalty;
        var policy = fleet.Evaluator.Compose(
            parts, [.. left.Select(mission => reasons.Explain(mission, best))], Prices.ByEntry,
            figures => figures.FpCost(penalty, job.Options.ReplanPenalty ?? penalty), job.Budget);
        job.Incumbent.OfferRules(new(policy), winsTies: true);
        reportedPrices = Prices;
    }
}
