using CoGNeRe.Planning.Ppddl;

namespace CoGNeRe.Solvers.Estimates;

/// <summary>
/// Infinite where the relaxation reaches no goal, and otherwise 0. It finds the dead ends that h_max does, for less.
/// </summary>
internal sealed class DeadEndTest : IEstimate
{
    private readonly PpddlSpace space;
    private readonly RelaxedClosure closure;

    public DeadEndTest(PpddlSpace space)
    {
        var relaxation = space.Prepared.RelaxationWithin(space.Budget);
        (this.space, closure, Effort) = (space, new(relaxation, space.Budget), 100 + (2 * relaxation.Size));
    }

    public long Effort { get; }

    public double Of(StateId state) => closure.ReachesGoal(space.Witness(state)) ? 0 : double.PositiveInfinity;
}
