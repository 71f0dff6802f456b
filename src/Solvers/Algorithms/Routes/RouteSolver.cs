using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Algorithms.Routes;

/// <summary>
/// Settles the commonest mission of a fleet, from here to there under a finite penalty, with one search and no linear program.
/// The best route with every passage open is a lower bound. If it needs no passage, it is also a policy, and so the best one.
/// </summary>
/// <param name="general">Gives the solver for when the route needs a passage, or none is worth driving.</param>
internal sealed class RouteSolver(Func<PlanningRequest, ISolver> general) : ISolver
{
    public static bool Serves(PlanningRequest request) => request is
    {
        Problem: MapProblem { Stops: [], Battery: null, Mission.Start.IsStranded: false },
        Options: { Algorithm: Algorithm.Cognere, Cognere: null },
        Objective: Objective.FinitePenalty,
        Constraints: null,
    };

    public void Solve(SolveContext context)
    {
        var space = (MapSpace)context.Space;
        var (places, start, budget) = (space.Mission.Places, space.Mission.Start.Place, context.Budget);
        var search = new RouteSearch(places, new(context.Options.DeadEndPenalty), budget);
        var (values, firstArcs) = (budget.Allocate<double>(places.Count), budget.Allocate<int>(places.Count));
        search.Fill(values, places.PlacesAt(space.Mission.Goals).Select(goal => (goal, 0.0)), _ => 0, firstArcs, until: start);
        if (values[start] < search.Costs.Penalty && PolicyAlong(space, firstArcs) is { } policy)
        {
            context.Stats.CountPlans();
            context.Incumbent.RaiseCostBound(values[start]);
            context.Incumbent.Offer(policy);
        }
        budget.Release(values);
        budget.Release(firstArcs);
        if (!context.Incumbent.IsSettled)
            general(context.Request).Solve(context);
    }

    /// <summary>Null if the route needs a passage.</summary>
    private static PolicyTable? PolicyAlong(MapSpace space, int[] firstArcs)
    {
        var (mission, policy) = (space.Mission, new PolicyTable(space));
        for (var at = mission.Start; firstArcs[at.Place] is not RouteSearch.NoArc and var arc; at = mission.After(arc, at))
        {
            var state = space.StateOf(at);
            if (mission.Places[arc].HasPassages || space.ChoiceFor(state, mission.MoveAlong(arc)) is not { } choice)
                return null;
            policy[state] = choice;
        }
        return policy;
    }
}
