using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>A ground task with what all its spaces and estimates share. Each part is built when it is first needed.</summary>
internal sealed class PreparedTask(GroundTask task, Budget budget)
{
    private readonly Shared<Merging?> merging = new();
    private readonly Shared<Relaxation> monotone = new();
    private readonly Shared<Relaxation> withNegation = new();
    private readonly Shared<Mutexes> mutexes = new();

    public GroundTask Task { get; } = task;

    public SuccessorGenerator Successors { get; } = new(task, budget);

    /// <summary>How states are merged, or null if they are not.</summary>
    public Merging? MergingWithin(Budget limit)
    {
        // A derived atom may become true when another atom is dropped, which breaks the rule for matching merged states.
        if (Task.Axioms is not null)
            return null;
        var relaxation = MonotoneWithin(limit);
        return merging.Get(part => Merging.Decide(Task, Successors, relaxation, part), limit);
    }

    /// <summary>The relaxation for estimates, in which negative conditions have to be achieved.</summary>
    public Relaxation RelaxationWithin(Budget limit) =>
        Task.ReadsNegations ? withNegation.Get(part => new(Task, monotone: false, part), limit) : MonotoneWithin(limit);

    public Mutexes MutexesWithin(Budget limit) => mutexes.Get(part => new(Task, part), limit);

    private Relaxation MonotoneWithin(Budget limit) => monotone.Get(part => new(Task, monotone: true, part), limit);
}
