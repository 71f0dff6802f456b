using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>Walks a task's full states at random, with every action and every branch of a lottery equally likely.</summary>
internal sealed class RandomWalker(GroundTask task, SuccessorGenerator successors, Random random, Budget budget)
{
    private readonly List<int> applicable = [];

    /// <summary>The initial state, drawn if need be.</summary>
    public ulong[] Start() =>
        task.StartsByChance ? task.SampleSuccessor(task.Actions.Length - 1, task.Initial, random) : task.Initial;

    /// <summary>A successor, or null if no action can be taken.</summary>
    public ulong[]? Step(ulong[] state)
    {
        budget.Check();
        successors.Find(state, applicable);
        return applicable.Count == 0
            ? null
            : task.SampleSuccessor(applicable[random.Next(applicable.Count)], state, random);
    }

    /// <summary>Where a walk from the start is after some steps, or where it got stuck.</summary>
    public ulong[] Walk(int steps)
    {
        ulong[] state = Start();
        for (; steps > 0 && Step(state) is { } next; steps--)
            state = next;
        return state;
    }
}
