using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Relaxations;

/// <summary>
/// Infinite where the relaxation is found to reach no goal, and otherwise 0. A few reasons explain nearly all dead ends, so while
/// exploring finds no new one, ever fewer states are explored. A dead end that is missed only gets searched, until one of its
/// successors shows the reason.
/// </summary>
internal sealed class DeadEndTest : IHeuristic
{
    /// <summary>
    /// One more state is skipped between explorations for each run of this many that found nothing, up to the most.
    /// </summary>
    private const int FruitlessPerSkip = 16, MostSkipped = 15;

    private const long ReasonsWork = 150;

    private readonly PpddlSpace space;
    private readonly RelaxedClosure closure;
    private readonly long explorationWork;
    private int fruitless, skipped;

    public DeadEndTest(PpddlSpace space)
    {
        var relaxation = space.HeuristicTask.RelaxationWithin(space.Budget);
        (this.space, closure, explorationWork) = (space, new(relaxation, space.Budget), 100 + (2 * relaxation.Size));
    }

    public long WorkPerCall => ReasonsWork + (explorationWork / (1 + (fruitless / FruitlessPerSkip)));

    public double Of(StateId state)
    {
        if (closure.Reasons.Explain(space.Witness(state)))
            return double.PositiveInfinity;
        if (skipped++ < fruitless / FruitlessPerSkip)
            return 0;
        bool isAlive = closure.ReachesGoal(space.Witness(state));
        (skipped, fruitless) = (0, isAlive ? Math.Min(fruitless + 1, MostSkipped * FruitlessPerSkip) : fruitless / 2);
        return isAlive ? 0 : double.PositiveInfinity;
    }
}
