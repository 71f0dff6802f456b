using CoGNeRe.Solvers.Bounds;
using CoGNeRe.Solvers.Estimates;
using CoGNeRe.Solvers.Lp;
using CoGNeRe.Solvers.Search;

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
internal sealed class RestrictedMaster(StateSpace space, CostModel costs, Tally tally)
    : IBoundary, IMasterDuals, IDisposable
{
    /// <summary>The most sweeps spent on the starting basis. A sweep costs about as much as one pivot and makes many.</summary>
    private const int CrashSweeps = 40;

    private readonly LocalProblem problem = new(space);
    private readonly StateIndex rows = new(space);
    private LinearProgram? program;
    private StateId[] order = [];
    private double[] duals = [];
    private bool[] isColumn = [];
    private int[] basis = [];

    public CostModel Costs { get; set; } = costs;

    /// <summary>The last solution. It is undefined where the LP gives up, since that only says that it knows no better.</summary>
    public PolicyTable Policy { get; } = new(space);

    /// <summary>In every state that ever had a row, the choice that gave its dual.</summary>
    public PolicyTable Basis { get; } = new(space);

    /// <summary>Roughly how many nanoseconds the solves have taken.</summary>
    public long Effort { get; private set; }

    /// <summary>Roughly how many nanoseconds the last solve took.</summary>
    public long LastEffort { get; private set; }

    /// <summary>The states that get a row in the next solve, or had one in the last.</summary>
    public ReadOnlySpan<StateId> Rows => rows.Members;

    public bool HasColumn(ChoiceId choice) => choice < isColumn.Length && isColumn[choice];

    public double DualOf(StateId state) => state < duals.Length ? Math.Min(duals[state], Costs.Penalty) : Costs.Penalty;

    /// <summary>Takes out every row. A state's columns come back when it gets a row again.</summary>
    public void ClearRows() => rows.Clear();

    /// <summary>Adds a column, and a row for its state. States are best added from the initial one towards the goal.</summary>
    public void Add(ChoiceId choice)
    {
        rows.Add(space.Source(choice));
        space.Budget.Grow(ref isColumn, space.ChoiceCount);
        isColumn[choice] = true;
    }

    /// <summary>Solves the LP. If HiGHS fails, the starting basis stands.</summary>
    /// <param name="start">A proper policy to take as the starting basis, or null to find one by sweeps.</param>
    public void Solve(PolicyTable? start)
    {
        tally.CountIteration();
        long before = Effort;
        space.Budget.Grow(ref order, rows.Count);
        var nearestGoalFirst = order.AsSpan(0, rows.Count);
        rows.Members.CopyTo(nearestGoalFirst);
        nearestGoalFirst.Reverse();
        problem.Load(nearestGoalFirst, this);
        if (start is not null)
            problem.Adopt(start);
        for (int sweep = 0; start is null && sweep < CrashSweeps && problem.Sweep(backwards: sweep % 3 == 2).Repicked; sweep++)
            Effort += 5L * problem.Steps.RowCount;
        if (problem.NodeCount > 0)
            Run(program ??= Create());
        LastEffort = Effort - before;
        Policy.Clear();
        space.Budget.Grow(ref duals, space.StateCount, double.PositiveInfinity);
        for (int node = 0; node < problem.NodeCount; node++)
        {
            duals[problem.StateOf(node)] = problem.DecisionOf(node).IsChoice ? problem.Values[node] : double.PositiveInfinity;
            if (problem.DecisionOf(node).IsChoice)
                Policy[problem.StateOf(node)] = Basis[problem.StateOf(node)] = problem.DecisionOf(node);
        }
    }

    public void Dispose() => program?.Dispose();

    bool IBoundary.Includes(ChoiceId choice) => HasColumn(choice);

    double IBoundary.ValueOf(StateId state) => Costs.Penalty;

    private LinearProgram Create()
    {
        var created = new LinearProgram(space.Budget, tally);
        // Every column has 1 as its largest entry, so there is nothing for scaling to do.
        created.Configure("simplex_scale_strategy", 0);
        return created;
    }

    /// <summary>
    /// Column i is node i's give-up, and the options follow. Leaves the picks and values as they were unless HiGHS succeeds.
    /// </summary>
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
            problem.Values[node] = lp.Duals[node] / scale;
            for (; option < problem.OptionsOf(node).End.Value; option++)
            {
                if (lp.IsBasic(nodes + option))
                    problem.Picks[node] = option;
            }
        }
    }
}
