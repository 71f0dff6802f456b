using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Reports;

namespace CoGNeRe.Solvers.Acting;

/// <summary>Reads the way ahead off a mission's rules.</summary>
internal static class Course
{
    /// <summary>
    /// The moves that follow from a drawn share until the rules check, wait, serve, charge or draw again, and the likeliest moves
    /// after that. Every attempt is taken to arrive, so the battery's levels are those that the rules have allowed for.
    /// </summary>
    public static (List<RouteStep> Route, List<RouteStep> Horizon) From(RuleChain rules, int rule, Share drawn)
    {
        var (route, horizon) = (new List<RouteStep>(), new List<RouteStep>());
        var (steps, seen) = (route, new HashSet<int> { rule });
        for (var share = drawn; share.Decision.IsChoice;
            share = rules.SharesOf(rule).ToArray().MaxBy(option => option.Probability))
        {
            var (choice, places) = (share.Decision.Choice, rules.Mission.Places);
            if (rules.ActionOf(share) is (ActionKind.Move, var node))
            {
                steps.Add(
                    new(places.Graph.Nodes[node].Name, places.Graph.Edges[places.Moves[rules.Space.MoveOf(choice)].Edge].Id));
            }
            else
            {
                steps = horizon;
            }

            rule = rules.RuleOf(Next(rules, choice));
            if (rule == RuleChain.NoRule || !seen.Add(rule))
                break;
            steps = rules.SharesOf(rule).Length > 1 ? horizon : steps;
        }
        return (route, horizon);
    }

    /// <summary>
    /// A move's first outcome is to arrive. Of a check's, it is the likelier one from which the rules reach a goal.
    /// </summary>
    private static StateId Next(RuleChain rules, ChoiceId choice)
    {
        var outcomes = rules.Space.Outcomes(choice);
        if (rules.Space.ActionOf(choice).Kind == ActionKind.Move || outcomes is not [var open, var blocked])
            return outcomes[0].Target;
        bool Succeeds(StateId state) =>
            rules.RuleOf(state) is not RuleChain.NoRule and var rule && rules.ProspectOf(rule).GoalProbability > 0;
        return Succeeds(blocked.Target) && (blocked.Probability > open.Probability || !Succeeds(open.Target))
            ? blocked.Target
            : open.Target;
    }
}
