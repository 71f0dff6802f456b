using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Solvers.Algorithms.Dispatch.Masters;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;

namespace CoGNeRe.Solvers.Algorithms.Dispatch;

/// <summary>
/// Column generation, up to the optimum of the LP relaxation. The master's duals swing widely while it has few columns, so pricing
/// uses a point between them and the prices of the best bound so far (Wentges 1997). When that point finds no column that the master
/// wants, the duals themselves are tried.
/// </summary>
internal sealed class PriceSearch(SolveContext job, FleetProblem fleet, Pricer pricer, PolicyPricer policies, BestAssignment best)
{
    /// <summary>The share of the way from the best prices to the master's duals.</summary>
    private const double Step = 0.5;

    /// <summary>Early prices are soon replaced, so a round's bound need only be right to this share of the gap.</summary>
    private const double Precision = 0.02;

    /// <summary>Returns the round with the best bound.</summary>
    public PricedRound Run()
    {
        var centre = Price(Prices.Lowest(fleet, job.Options.DeadEndPenalty), double.PositiveInfinity);
        best.OfferRounded(centre.Columns.OrderBy(column => column.Cost), sweeps: 0);
        if (job.Incumbent.IsSettled && (fleet.Shared.Count == 0 || fleet.Missions.Count == 0))
            return centre;
        best.OfferRounded(best.Columns.ToList(), sweeps: 1, maySolve: true);
        if (fleet.Robots.Any(robot => robot.HasBattery) || fleet.Moves.Passages.Count > 0)
            centre = Better(centre, Price(centre.Prices, Precision * (best.Cost - centre.Bound)));

        using var master = new DispatchMaster(job, fleet, best.Loads);
        master.Take(pricer.Pool);
        // Once the assignment is proved optimal, the rounds that remain are for the prices that go out with it.
        while (job.Incumbent.Verdict != StopReason.GapReached && master.TrySolve())
        {
            best.OfferRounded(master.Support, sweeps: 1);
            var round = Price(centre.Prices.Towards(master.Prices, Step), Precision * (master.Objective - centre.Bound));
            best.Prices = (centre = Better(centre, round)).Prices;
            if (master.Take(pricer.Pool))
                continue;
            best.Prices = (centre = Better(centre, round = Price(master.Prices, precision: 0))).Prices;
            if (master.Take(pricer.Pool))
                continue;
            best.Prices = master.Prices;
            // Only the solves that were cut short can still raise the bound.
            if (job.Incumbent.IsSettled || round.Unproved <= PolicyPricer.Gap * round.Bound)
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
