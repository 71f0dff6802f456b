using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Relaxations;

/// <summary>
/// h_FF without a visit to every ground action. Often one or two schemas with many parameters make up nearly all of them, and no
/// good relaxed plan needs those. They are then left out, except in a state that looks like a dead end without them.
/// </summary>
internal sealed class TieredGuide : IGuide
{
    /// <summary>With fewer actions than this, h_FF costs about as much as expanding a state with many successors.</summary>
    private const int ManyActions = 4000;

    /// <summary>A schema is large if it has one in this many of the actions.</summary>
    private const int LargeShare = 8;

    /// <summary>Leaving the large schemas out may raise h_FF of the initial state by this factor.</summary>
    private const double MostDetour = 1.1;

    private readonly FfHeuristic core, full;
    private FfHeuristic last;

    private TieredGuide(FfHeuristic core, FfHeuristic full) => (this.core, this.full, last) = (core, full, core);

    public long WorkPerCall => last.WorkPerCall;

    public bool CanLookAhead => true;

    /// <summary>The tiered guide where it suits the task, and otherwise plain h_FF.</summary>
    public static IGuide For(PpddlSpace space)
    {
        var (task, images) = (space.HeuristicTask.Task, space.Counter?.Images);
        var full = new FfHeuristic(space, task, space.HeuristicTask.RelaxationWithin(space.Budget), images);
        if (task.Actions.Length < ManyActions)
            return full;
        var sizes = task.Actions.CountBy(task.Names.SchemaOf).ToDictionary();
        int[] kept = [.. Enumerable.Range(0, task.Actions.Length)
            .Where(action => LargeShare * sizes[task.Names.SchemaOf(task.Actions[action])] < task.Actions.Length)];
        if (2 * kept.Length > task.Actions.Length)
            return full;
        var rest = task with { Actions = Array.ConvertAll(kept, action => task.Actions[action]) };
        int[] places = [.. Enumerable.Range(0, space.Task.Actions.Length)
            .Select(action => Array.BinarySearch(kept, images?[action] ?? action))];
        var core = new FfHeuristic(space, rest, new(rest, monotone: false, space.Budget), places);
        return core.Of(space.Initial) <= MostDetour * full.Of(space.Initial) ? new TieredGuide(core, full) : full;
    }

    public double Of(StateId state) =>
        (last = core).Of(state) is < double.PositiveInfinity and var value ? value : (last = full).Of(state);

    public bool IsHelpful(int action) => last.IsHelpful(action);

    public IEnumerable<PlanStep> LookAhead(StateId state) => last.LookAhead(state);
}
