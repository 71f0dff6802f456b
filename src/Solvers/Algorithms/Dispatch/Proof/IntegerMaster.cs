using CoGNeRe.Solvers.Algorithms.Dispatch.Masters;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>The master with whole-numbered columns, solved once by HiGHS. Its solutions are offered as they are found.</summary>
/// <param name="job">The fleet's job.</param>
/// <param name="best">Where assignments go. The MIP starts from the best so far.</param>
/// <param name="completeBelow">
/// Every assignment that costs less than this is among the MIP's solutions, or stands behind one that costs no more. Up to here,
/// then, the MIP's bound holds for the whole problem. Null if it proves nothing.
/// </param>
internal sealed class IntegerMaster(SolveContext job, BestAssignment best, double? completeBelow) : IMipObserver
{
    private readonly FleetProblem fleet = (FleetProblem)job.Request.Problem;
    private readonly List<(Candidate Candidate, int Index)> columns = [];
    private readonly List<PolicyFlows> flows = [];

    /// <summary>Returns whether the MIP was solved to its optimum.</summary>
    public bool Solve(CandidateSet choices, int[] lastSteps, int nodeLimit)
    {
        double penalty = job.Options.DeadEndPenalty;
        using var mip = new MixedIntegerProgram(job.Budget, job.Stats) { NodeLimit = nodeLimit };
        var rows = new MasterRows(fleet, mip.Model, penalty, baseLoad: 0);
        rows.AddQueues(lastSteps);
        foreach (var candidate in choices.Candidates)
            Add(candidate);
        var twins = columns.ToLookup(known => (known.Candidate.Column.Robot, known.Candidate.Column.Mission));
        HashSet<int> ones = [.. best.Columns.Select(column => twins[(column.Robot, column.Mission)]
            .Where(twin => twin.Candidate.Column.Dominates(column)).Select(twin => (int?)twin.Index).FirstOrDefault()
            ?? Add(Candidate.Of(column)))];
        flows.AddRange(choices.Flows.Select(pair => new PolicyFlows(pair, mip, rows, penalty)));
        return columns.Count + flows.Count == 0 ? !Continue(best.Cost) : mip.Solve(ones, this);

        int Add(Candidate candidate)
        {
            columns.Add((candidate, mip.RequireWhole(rows.Add(candidate.Column, candidate.LeastLoads, upper: 1))));
            return columns[^1].Index;
        }
    }

    public void Improve(ReadOnlySpan<double> values, double cost)
    {
        var chosen = new List<Column>();
        foreach (var (candidate, index) in columns)
        {
            if (values[index] > 0.5 && candidate.IsPolicy)
                chosen.Add(candidate.Column);
        }
        foreach (var part in flows)
        {
            if (part.Read(values) is { } policy)
                chosen.Add(Column.Of(fleet, part.Pair.Robot, part.Pair.Mission, policy, job.Options, job.Budget));
        }
        best.OfferRounded(chosen, sweeps: 1);
    }

    public bool Continue(double bound)
    {
        if (completeBelow is { } limit && double.IsFinite(bound))
            job.Incumbent.RaiseCostBound(Math.Min(Math.Min(bound, limit), best.Cost));
        return !job.Incumbent.IsSettled;
    }
}
