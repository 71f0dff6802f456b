using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>Turns a fixed route that meets no passage into a policy: keep trying each step until it is done.</summary>
internal static class RouteRules
{
    /// <summary>A policy of this many rules is quick to make and to send, so nothing is left out of it.</summary>
    private const int FewRules = 300;

    /// <summary>
    /// Shares of the largest exponent for which the bound below is finite. The best one is rarely far from these.
    /// </summary>
    private static readonly double[] Exponents = [0.5, 0.8, 0.95];

    /// <summary>
    /// An upper limit on the chance that retries drain the battery before the end of a route. The attempts at each move are
    /// geometric, so Chernoff's bound on their total drain is a product.
    /// </summary>
    /// <param name="robot">Any mission of a robot that has a battery.</param>
    /// <param name="route">The route from its start.</param>
    public static double ChanceOfRunningOut(Mission robot, IEnumerable<MapAction> route)
    {
        var (battery, place) = (robot.Battery!, robot.Start.Place);
        var retried = new List<(double Drain, double Chance)>();
        double spare = robot.Start.Level - battery.Reserve;
        foreach (var action in route.Where(action => action.Kind == ActionKind.Move))
        {
            int arc = robot.Places.ArcTo(place, action.Subject);
            if ((spare -= battery.Drain(arc)) < 0)
                return 1;
            if (robot.Places[arc].Retry > 0 && battery.Drain(arc) > 0)
                retried.Add((battery.Drain(arc), robot.Places[arc].Retry));
            place = robot.Places[arc].To;
        }
        if (retried.Count == 0)
            return 0;
        double largest = retried.Min(move => -Math.Log(move.Chance) / move.Drain);
        return Exponents.Select(share => share * largest).Min(exponent => Math.Exp(
            retried.Sum(move => Math.Log((1 - move.Chance) / (1 - (move.Chance * Math.Exp(exponent * move.Drain)))))
            - (exponent * spare)));
    }

    /// <summary>
    /// The rules. With a battery each retry leads to a new state, so the rarest runs are left to replanning. Where the battery
    /// forbids the next step, the robot gives up.
    /// </summary>
    /// <param name="mission">The robot and its mission.</param>
    /// <param name="route">The route from its start.</param>
    /// <param name="negligible">The most chance that may be left to replanning.</param>
    /// <param name="budget">The limits.</param>
    public static Policy For(Mission mission, IReadOnlyList<MapAction> route, double negligible, Budget budget)
    {
        var space = new MapSpace(mission, budget);
        var table = new PolicyTable(space);
        var reached = new Dictionary<StateId, double> { [space.Initial] = 1 };
        int rules = 0;
        foreach (var action in route)
        {
            // A retry only lowers the level, so a state's chance is complete once the fuller ones have been taken.
            var fullestFirst = new PriorityQueue<StateId, int>(reached.Keys.Select(state => (state, -LevelOf(state))));
            var (next, room) = (new Dictionary<StateId, double>(), negligible / route.Count);
            while (fullestFirst.TryDequeue(out var state, out _))
            {
                // Taking only a small part of the room each time leaves some for the many rarer states that follow.
                if (rules++ >= FewRules && mission.Battery is not null && reached[state] <= room / Math.Max(2, reached.Count / 4))
                {
                    room -= reached[state];
                    continue;
                }
                var choice = space.ChoiceFor(state, action);
                table[state] = choice is { } known ? known : Decision.GiveUp;
                foreach (var (target, probability) in choice is null ? [] : space.Outcomes(choice.Value))
                {
                    if (target == state || space.SituationOf(target).IsStranded)
                        continue;
                    var into = action.Kind == ActionKind.Move && space.PlaceOf(target) == space.PlaceOf(state) ? reached : next;
                    if (into == reached && !reached.ContainsKey(target))
                        fullestFirst.Enqueue(target, -LevelOf(target));
                    into[target] =
                        into.GetValueOrDefault(target) + (reached[state] * probability / space.LeaveProbability(choice!.Value));
                }
            }
            reached = next;
        }
        var evaluator = new PolicyEvaluator(space);
        evaluator.Evaluate(table);
        return new(evaluator.Freeze(table).Rules);

        int LevelOf(StateId state) => space.SituationOf(state).Level;
    }
}
