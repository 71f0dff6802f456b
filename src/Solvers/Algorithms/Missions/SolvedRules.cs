using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Places;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>Spells out the policy of a finished <see cref="PassageSearch"/> as a rule for each state that it can reach.</summary>
internal sealed class SolvedRules(PassageSearch solved, MapSpace space)
{
    private readonly PlaceGraph places = space.Mission.Places;
    private readonly double[] values = new double[space.Mission.Places.Count];
    private readonly int[] firstArcs = new int[space.Mission.Places.Count];
    private readonly PolicyTable rules = new(space);

    /// <summary>Null if the policy goes back through a passage that the search forgot, or has too many rules.</summary>
    public PolicyTable? TryWrite(int mostRules)
    {
        var waiting = new Stack<StateId>([space.Initial]);
        for (int count = 0; waiting.TryPop(out var state);)
        {
            if (space.IsGoal(state) || rules[state] != Decision.Undefined)
                continue;
            var at = space.SituationOf(state);
            var (exit, value) = solved.BestAt(at);
            if (exit.Place == PlaceGraph.Nowhere)
            {
                rules[state] = Decision.GiveUp;
                continue;
            }
            if (!FindsDrive(at, exit, value))
                return null;
            // A drive that meets an earlier one joins it, since both are optimal from there.
            for (; !space.IsGoal(state) && rules[state] == Decision.Undefined; count++)
            {
                // Merging may have dropped one of two equally short ways since the last step.
                if (space.SituationOf(state).Known != at.Known && !FindsDrive(at = space.SituationOf(state), exit, value))
                    return null;
                int arc = firstArcs[space.PlaceOf(state)];
                var action = arc == RouteSearch.NoArc ? exit.Action : space.Mission.MoveAlong(arc);
                if (count == mostRules || space.ChoiceFor(state, action) is not { } choice)
                    return null;
                rules[state] = choice;
                if (arc != RouteSearch.NoArc)
                {
                    state = space.Outcomes(choice)[0].Target;
                    continue;
                }
                foreach (var outcome in space.Outcomes(choice))
                    waiting.Push(outcome.Target);
            }
        }
        return rules;
    }

    /// <summary>
    /// Whether the passages that the robot remembers to be open give a drive as good as the one that the search found.
    /// </summary>
    private bool FindsDrive(Situation at, Exit exit, double value)
    {
        var search = solved.Search;
        search.Fill(values, [(exit.Place, exit.Value)], passage => at.Known.IsOpen(passage) ? 0 : double.PositiveInfinity,
            firstArcs, at.Place);
        search.Budget.Work.Add(RouteSearch.WorkPerArc * places.Arcs.Length);
        return values[at.Place] <= value * (1 + Tolerances.ValueTie);
    }
}
