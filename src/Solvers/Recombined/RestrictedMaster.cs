using CoGNeRe.Solvers.Bounds;
using CoGNeRe.Solvers.Estimates;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Recombined;

/// <summary>
/// The recombined master: the flow LP with give-ups, restricted to the actions of the plans and cycles found so far. Each
/// state has a flow-balance row and a give-up column, and each action is a column of its own, so the LP can splice plans
/// wherever they share a state. An outcome without a row is charged the penalty.
/// </summary>
/// <remarks>
/// One unit of flow enters at every row, not just the initial state's. The optimal policy is the same, but no basis is
/// degenerate: each has exactly one column per state, however unlikely the state is, and its duals are that policy's values.
/// Handing over a basis makes HiGHS factorise afresh anyway, so each solve is given only the rows that still matter.
/// </remarks>
internal sealed class RestrictedMaster(StateSpace space, CostModel costs, Tally tally) : IBoundary, IDisposable
{
    /// <summary>The most sweeps spent on the starting basis. A sweep costs about as much as one pivot and makes many.</summary>
    private const int CrashSweeps = 40;

    private readonly LocalProblem problem = new(space);
    private LinearProgram? program;
    private bool[] isColumn = [];
    private int[] basis = [];

    public CostModel Costs { get; set; } = costs;

    /// <summary>The last solution. It is undefined where the LP gives up, since that only says that it knows no better.</summary>
    public PolicyTable Policy { get; } = new(space);

    /// <summary>Roughly how many nanoseconds the solves have taken.</summary>
    public long Effort { get; private set; }

    public void Add(ChoiceId choice)
    {
        space.Budget.Grow(ref isColumn, space.ChoiceCount);
        isColumn[choice] = true;
    }

    /// <summary>Solves the LP over <paramref name="rows"/>, those nearest the goal first. If HiGHS fails, the starting basis stands.</summary>
    /// <param name="rows">The states that get a row.</param>
    /// <param name="start">A proper policy to take as the starting basis, or null to find one by sweeps.</param>
    public void Solve(ReadOnlySpan<StateId> rows, PolicyTable? start)
    {
        tally.CountIteration();
        problem.Load(rows, this);
        if (start is not null)
            problem.Adopt(start);
        for (int sweep = 0; start is null && sweep < CrashSweeps && problem.Sweep(backwards: sweep % 3 == 2).Repicked; sweep++)
            Effort += 5L * problem.Steps.RowCount;
        if (problem.NodeCount > 0)
            Run(program ??= Create());
        Policy.Clear();
        for (int node = 0; node < problem.NodeCount; node++)
        {
            if (problem.DecisionOf(node).IsChoice)
                Policy[problem.StateOf(node)] = problem.DecisionOf(node);
        }
    }

    public void Dispose() => program?.Dispose();

    bool IBoundary.Includes(ChoiceId choice) => choice < isColumn.Length && isColumn[choice];

    double IBoundary.ValueOf(StateId state) => Costs.Penalty;

    private LinearProgram Create()
    {
        var created = new LinearProgram(space.Budget, tally);
        // Every column has 1 as its largest entry, so there is nothing for scaling to do.
        created.Configure("simplex_scale_strategy", 0);
        return created;
    }

    /// <summary>Column i is node i's give-up, and the options follow. Leaves the picks as they were unless HiGHS succeeds.</summary>
    private void Run(LinearProgram lp)
    {
        int nodes = problem.NodeCount;
        // HiGHS's tolerances are absolute, so the costs are scaled to a fixed size.
        double scale = 1000 / Costs.Penalty;
        lp.Clear();
        space.Budget.Grow(ref basis, nodes);
        for (int node = 0; node < nodes; node++)
        {
            lp.AddEntry(lp.AddRow(1, 1), 1);
            lp.EndColumn(scale * Costs.Penalty);
            basis[node] = problem.Picks[node] == LocalProblem.GiveUp ? node : nodes + problem.Picks[node];
        }
        for (int node = 0, option = 0; node < nodes; node++)
        {
            for (; option < problem.OptionsOf(node).End.Value; option++)
            {
                lp.AddEntry(node, 1);
                var targets = problem.Steps.Columns(option);
                for (int i = 0; i < targets.Length; i++)
                    lp.AddEntry(targets[i], -problem.Steps.Weights(option)[i]);
                lp.EndColumn(scale * problem.Options[option].Fixed);
            }
        }
        lp.StartFrom(basis.AsSpan(0, nodes), []);
        var status = lp.Solve(Simplex.Primal);
        Effort += 200_000 + (2000L * lp.ColumnCount) + (20L * lp.Pivots * nodes);
        if (status != LpStatus.Optimal)
            return;
        problem.Picks.Fill(LocalProblem.GiveUp);
        for (int node = 0, option = 0; node < nodes; node++)
        {
            for (; option < problem.OptionsOf(node).End.Value; option++)
            {
                if (lp.IsBasic(nodes + option))
                    problem.Picks[node] = option;
            }
        }
    }
}
