using CoGNeRe.Solvers.Algorithms.Dispatch.Masters;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;

namespace CoGNeRe.Solvers.Algorithms.Dispatch;

/// <summary>
/// Column generation, up to the optimum of the LP relaxation. The master's duals swing widely while it has few columns, so
/// pricing uses a point between them and the prices of the best bound so far (Wentges 1997). When that point finds no column that
/// the master wants, the duals themselves are tried.
/// </summary>
internal sealed class PriceSearch(SolveContext job, FleetProblem fleet, Pricer pricer, PolicyPricer policies, BestAssignment best)
{
    /// <summary>The share of the way from the best prices to the master's duals.</summary>
    private const double Step = 0.5;

    /// <summary>A bound need only be right to this share of the gap.</summary>
    private const double Precision = 0.02;

    /// <summary>A master that falls by less than this share in a round is near its optimum.</summary>
    private const double Stall = 1e-4;

    /// <summary>Returns the round with the best bound.</summary>
    public PricedRound Run()
    {
        var centre = Price(Prices.Lowest(fleet, job.Options.DeadEndPenalty), double.PositiveInfinity);
        best.OfferRounded(centre.Columns.OrderBy(column => column.Cost), sweeps: 0);
        if (job.Incumbent.IsSettled && (fleet.Shared.Count == 0 || fleet.Missions.Count == 0))
            return centre;
        best.OfferRounded(best.Columns.ToList(), sweeps: 1, maySolve: true);

        using var master = new DispatchMaster(job, fleet, best.Loads);
        master.Take(pricer.Pool);
        // Once the assignment is proved optimal, the rounds that remain are for the prices that go out with it.
        for (double before = double.PositiveInfinity; job.Incumbent.Verdict != StopReason.GapReached && master.TrySolve();)
        {
            best.OfferRounded(master.Support, sweeps: 1);
            // While the master is still falling its prices will soon be replaced, so one step of exact pricing is enough.
            bool isFalling = master.Objective < before * (1 - Stall);
            before = master.Objective;
            var round = Price(
                isFalling ? centre.Prices.Towards(master.Prices, Step) : master.Prices,
                isFalling ? double.PositiveInfinity : Precision * (before - centre.Bound));
            best.Prices = (centre = Better(centre, round)).Prices;
            if (master.Take(pricer.Pool))
                continue;
            best.Prices = (centre = Better(centre, round = Price(master.Prices, precision: 0))).Prices;
            if (master.Take(pricer.Pool))
                continue;
            best.Prices = master.Prices;
            // Only the solves that were cut short can still raise the bound.
            if (job.Incumbent.IsSettled || round.Unproved <= Precision * (best.Cost - round.Bound))
                break;
            policies.AllowMoreWork();
        }
        return centre;
    }

    private static PricedRound Better(PricedRound known, PricedRound found) => found.Bound >= known.Bound ? found : known;

    private PricedRound Price(Prices prices, double precision)
    {
        var round = pricer.Price(prices, precision);
        job.Stats.CountIteration();
        job.Incumbent.RaiseCostBound(round.Bound);
        return round;
    }
}
