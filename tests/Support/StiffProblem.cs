namespace CoGNeRe.Support;

/// <summary>
/// A problem of hundreds or thousands of states, with long free loops and very rare events, whose optimum is known exactly. It is
/// a small core, which <see cref="ExactOracle"/> solves, with each action stretched into a free corridor. A corridor offers
/// nothing that its action's state does not, so the optimum stays the core's.
/// </summary>
internal sealed record StiffProblem(SmallProblem Core, SmallProblem Stretched)
{
    private const double Rare = 1e-15;

    /// <summary>An event of 2^-50 is played as this many heads in a row, so that no single probability is small.</summary>
    private const int Heads = 50;

    private static readonly double AllHeads = Math.ScaleB(1, -Heads);

    public static StiffProblem Random(int seed, int states)
    {
        var random = new Random(seed);
        var core = RandomCore(random);
        return new(core, Stretch(core, states, random));
    }

    /// <summary>A ring of stations. Most can pay their way out, and most moves are free and rarely lead off the ring.</summary>
    private static SmallProblem RandomCore(Random random)
    {
        int stations = random.Next(2, 5), door = stations, pit = stations + 1, goal = stations + 2;
        double price = random.Next(20, 200);
        List<SmallAction> actions = [new(door, "out", random.Next(2) == 0 ? price - 0.05 : random.Next(1, 100), 0, [(goal, 1)])];
        for (int state = 0; state < stations; state++)
        {
            if (random.Next(4) > 0)
                actions.Add(new(state, "pay", price, 0, random.Next(3) > 0 ? [(goal, 1)] : [(goal, 0.75), (pit, 0.25)]));
            for (int a = 0; a < 2; a++)
            {
                int next = a == 0 ? (state + 1) % stations : random.Next(stations);
                int off = new[] { door, door, pit, random.Next(stations) }[random.Next(4)];
                double chance = new[] { 0, Rare, Rare, 3 * Rare, AllHeads, 1e-9 }[random.Next(6)];
                double cost = random.Next(5) == 0 ? random.Next(1, 30) * Rare : 0;
                actions.Add(new(state, $"a{a}", cost, 0, chance == 0 ? [(next, 1)] : [(next, 1 - chance), (off, chance)]));
            }
        }
        return new(goal + 1, actions);
    }

    private static SmallProblem Stretch(SmallProblem core, int states, Random random)
    {
        const int Goal = -1;
        int count = core.Goal, length = states / core.Actions.Count(action => action.Name[0] == 'a');
        bool wobbles = random.Next(2) == 0;
        List<SmallAction> actions = [];
        foreach (var action in core.Actions)
        {
            int at = action.State, before = at;
            var pay = core.Actions.FirstOrDefault(other => other.State == action.State && other.Name == "pay");
            for (int step = 0; action.Name[0] == 'a' && step < length; step++)
            {
                bool slips = wobbles && step > 0;
                actions.Add(new(at, action.Name, 0, 0, slips ? [(count, 0.75), (before, 0.25)] : [(count, 1)]));
                (before, at) = (at, count++);
                if (pay is not null)
                    Add(pay, at);
                if (random.Next(50) == 0)
                    actions.Add(new(at, "back", 0, 0, [(action.State, 1)]));
            }
            if (action.Outcomes is [var usual, var rare] && rare.Probability == AllHeads)
            {
                for (int flip = 0; flip < Heads; flip++, at = count++)
                    actions.Add(new(at, "flip", flip == 0 ? action.Cost : 0, 0, [(usual.Target, 0.5), (count, 0.5)]));
                actions.Add(new(at, "go", 0, 0, [(rare.Target, 1)]));
            }
            else
            {
                Add(action, at);
            }
        }
        // States are met in no helpful order, and the goal has the last number.
        var shuffled = actions.Select(action => action with
        {
            Outcomes = [.. action.Outcomes.Select(outcome => outcome.Target == Goal ? (count, outcome.Probability) : outcome)],
        }).ToArray();
        random.Shuffle(shuffled);
        return new(count + 1, shuffled);

        void Add(SmallAction action, int state) => actions.Add(action with
        {
            State = state,
            Outcomes =
                [.. action.Outcomes.Select(outcome => outcome.Target == core.Goal ? (Goal, outcome.Probability) : outcome)],
        });
    }
}
