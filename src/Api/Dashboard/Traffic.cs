using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;

namespace CoGNeRe.Api.Dashboard;

/// <summary>How often in a mission the robot takes each lane, and does anything else at each node.</summary>
internal sealed record Traffic(Flow[] Moves, NodeEvent[] Events)
{
    /// <summary>Adds up the policy over all that the robot may know, which leaves what happens at each place.</summary>
    public static Traffic Of(MapProblem problem, Policy rules, Budget budget)
    {
        var policy = BoundPolicy.Bind(problem, rules, budget);
        var space = (MapSpace)policy.Space;
        var moves = new Dictionary<(int From, int To), double>();
        var events = new Dictionary<(int Node, string Kind), double>();
        for (int i = 0; i < policy.Evaluator.Envelope.Length; i++)
        {
            var state = policy.Evaluator.Envelope[i];
            if (Spot.At(problem.Mission.Places, space.PlaceOf(state)) is not { Node: var node })
                continue;
            foreach (var (decision, share) in policy.SharesAt(state).DefaultIfEmpty(new(Decision.Undefined, 1)))
            {
                double times = share * policy.Evaluator.Visits[i];
                if (!decision.IsChoice)
                    Add(events, (node, decision == Decision.Undefined ? "undecided" : "giveUp"), times);
                else if (space.MoveOf(decision.Choice) is >= 0 and var index && problem.Moves[index] is var move)
                    Add(moves, (move.From, move.To), times * space.LeaveProbability(decision.Choice));
                else
                    Add(events, (node, JsonEnum.Name(space.ActionOf(decision.Choice).Kind)), times);
            }
        }
        return new(
            [.. moves.Select(move => new Flow(move.Key.From, move.Key.To, move.Value))],
            [.. events.Select(other => new NodeEvent(other.Key.Node, other.Key.Kind, other.Value))]);

        static void Add<TKey>(Dictionary<TKey, double> sums, TKey key, double times)
            where TKey : notnull => sums[key] = sums.GetValueOrDefault(key) + times;
    }
}

internal sealed record Flow(int From, int To, double Times);

internal sealed record NodeEvent(int Node, string Kind, double Times);
