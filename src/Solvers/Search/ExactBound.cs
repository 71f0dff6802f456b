using CoGNeRe.Solvers.Heuristics;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// The last word for a solver whose linear program is done but proves too little. An LP's duals are right only to its tolerances,
/// and a free loop can turn any such error into a large one. So the bound comes from solving all reachable states exactly.
/// </summary>
internal static class ExactBound
{
    /// <summary>Raises the bound to the optimum, unless enough is proved already. It offers no policy.</summary>
    public static void Prove(SolveContext context)
    {
        if (context.Incumbent.IsSettled)
            return;
        var space = context.Space;
        for (int state = 0; state < space.StateCount; state++)
            space.Choices(new(state));
        var search = new BoundSearch(space, context.Costs(), new GraphDistance(space, context.Costs()), Tolerances.FinalBound);
        search.Step();
        context.RaiseBound(search.Bound);
    }
}
