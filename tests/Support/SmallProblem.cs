using CoGNeRe.Planning;

namespace CoGNeRe.Support;

/// <summary>
/// An explicit problem that is small enough to solve by trying every policy. State 0 is the start and the last one the goal.
/// </summary>
internal sealed record SmallProblem(int StateCount, IReadOnlyList<SmallAction> Actions)
{
    public const string Resource = "energy";

    public int Goal => StateCount - 1;

    public static string Name(int state) => $"s{state}";

    /// <summary>A seeded problem with loops, dead ends and, unless they are ruled out, actions that cost nothing.</summary>
    public static SmallProblem Random(int seed, int mostStates = 7, bool zeroCosts = true, bool acyclic = false)
    {
        var random = new Random(seed);
        int count = random.Next(3, mostStates + 1);
        double freeShare = zeroCosts ? random.Next(3) * 0.35 : 0;
        var actions = new List<SmallAction>();
        for (int state = 0; state < count - 1; state++)
        {
            int actionCount = state > 0 && random.NextDouble() < 0.2 ? 0 : random.Next(1, 4);
            for (int a = 0; a < actionCount; a++)
            {
                int[] weights = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next(1, 10))];
                var outcomes = weights.Select(weight =>
                    (random.Next(acyclic ? state + 1 : 0, count), (double)weight / weights.Sum()));
                double cost = random.NextDouble() < freeShare ? 0 : random.Next(1, random.Next(4) == 0 ? 300 : 10);
                actions.Add(new(state, $"a{a}", cost, random.Next(6), [.. outcomes]));
            }
        }
        return new(count, actions);
    }

    public ExplicitProblem Build()
    {
        var builder = new ExplicitProblemBuilder().AddGoal(Name(Goal));
        foreach (var action in Actions)
        {
            builder.AddAction(
                Name(action.State), action.Name, action.Cost, [.. action.Outcomes.Select(o => (Name(o.Target), o.Probability))],
                new Dictionary<string, double> { [Resource] = action.Energy });
        }
        return builder.Build(Name(0));
    }

    /// <summary>The same problem as PPDDL text with declared costs, so that its states are made on demand.</summary>
    public string ToPpddl()
    {
        static string Move(SmallAction action, int target) =>
            target == action.State ? "(and)" : $"(and (not ({Name(action.State)})) ({Name(target)}))";
        var actions = Actions.Select(action => FormattableString.Invariant($"""
            (:action {Name(action.State)}-{action.Name} :precondition ({Name(action.State)})
             :effect (and (increase (total-cost) {action.Cost:0.##############################})
               (probabilistic {string.Join(' ', action.Outcomes.Select(o => $"{o.Probability:0.##################################} {Move(action, o.Target)}"))})))
            """));
        return $"""
            (define (domain small) (:predicates {string.Concat(Enumerable.Range(0, StateCount).Select(s => $"({Name(s)})"))})
            (:functions (total-cost)) {string.Join('\n', actions)})
            (define (problem small) (:domain small) (:init (s0)) (:goal ({Name(Goal)})))
            """;
    }
}

internal sealed record SmallAction(
    int State, string Name, double Cost, double Energy, (int Target, double Probability)[] Outcomes);
