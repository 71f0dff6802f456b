using CoGNeRe.Planning.Graphs;
using CoGNeRe.Solvers.Lp;
using CoGNeRe.Solvers.Search.SubMdps;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// The flow LP of a <see cref="SubMdp"/> in HiGHS. A factorisation cannot be interrupted, and one of 20,000 states that
/// all lead to each other takes minutes. So a large LP is solved in blocks, from the goal backwards, each with the duals of all
/// other rows held fixed. Blocks of whole strongly connected components give the LP's exact optimum.
/// </summary>
/// <remarks>
/// One unit of flow enters at every row, not just the initial state's. The optimal policy is the same, but no basis is
/// degenerate: each has exactly one column per state, however unlikely the state is, and its duals are that policy's values.
/// </remarks>
internal sealed class MasterProgram(SubMdp problem, Budget budget, SolveCounters counters) : IDisposable
{
    /// <summary>A larger component is cut.</summary>
    public const int LargestComponent = LinearProgram.QuickRows;

    /// <summary>Small components share a block up to this size, which HiGHS solves in some ten milliseconds.</summary>
    private const int LargestBlock = 4096;

    /// <summary>What HiGHS adds to the <see cref="WorkClock"/>.</summary>
    private const long WorkPerRun = 200_000, WorkPerColumn = 2000, WorkPerEntry = 100, WorkPerPivotAndRow = 20;

    private readonly StrongComponents components = new(budget);
    private readonly List<int> block = [];
    private LinearProgram? program;
    private int[] stepStarts = [];
    private int[] basis = [];

    /// <summary>Each node's row. Never cleared: an entry counts only if <see cref="block"/> agrees.</summary>
    private int[] rows = [];

    /// <summary>
    /// Finds the components of the problem as it is loaded, and returns whether one has to be cut. Its blocks then take duals
    /// from each other, so the problem's values must be optimal, or nearly, before <see cref="Solve"/>.
    /// </summary>
    public bool Divide()
    {
        budget.Grow(ref stepStarts, problem.NodeCount + 1L);
        for (int node = 0; node < problem.NodeCount; node++)
            stepStarts[node + 1] = problem.Steps.Starts[problem.OptionsOf(node).End];
        components.Find(stepStarts.AsSpan(0, problem.NodeCount + 1), problem.Steps.AllColumns);
        return Enumerable.Range(0, components.Count).Any(component => components[component].Length > LargestComponent);
    }

    /// <summary>Starts from the problem's picks, and replaces them and its values wherever HiGHS succeeds.</summary>
    public void Solve()
    {
        budget.Grow(ref rows, problem.NodeCount);
        double fill = 0;
        for (int component = 0; component < components.Count; component++)
        {
            for (var rest = components[component]; !rest.IsEmpty;)
            {
                var piece = rest[..Math.Min(rest.Length, LargestComponent)];
                double cube = Math.Pow(piece.Length, 3);
                if (block.Count + piece.Length > LargestBlock || fill + cube > Math.Pow(LargestComponent, 3))
                {
                    SolveBlock();
                    fill = 0;
                }
                block.AddRange(piece);
                fill += cube;
                rest = rest[piece.Length..];
            }
        }
        SolveBlock();
    }

    public void Dispose() => program?.Dispose();

    private LinearProgram Create()
    {
        var created = new LinearProgram(budget, counters);
        // No entry is larger than 1, and every column has one of that size, so there is nothing for scaling to do.
        created.Configure("simplex_scale_strategy", 0);
        // Simplex can stall for good on probabilities near its tolerances. The starting basis is the better answer then.
        created.Configure("simplex_iteration_limit", 8 * LargestBlock);
        return created;
    }

    private void SolveBlock()
    {
        if (block.Count == 0)
            return;
        var lp = program ??= Create();
        // HiGHS's tolerances are absolute, so the costs are scaled to a fixed size.
        double scale = 1000 / problem.Penalty;
        Load(lp, scale);
        var status = lp.Solve(Simplex.Primal);
        budget.Work.Add(WorkPerRun + (WorkPerColumn * lp.ColumnCount) + (WorkPerPivotAndRow * lp.Pivots * block.Count));
        // Giving up is always feasible and no cost is negative, so any other verdict is a failure too.
        if (status is LpStatus.Infeasible or LpStatus.Unbounded)
            counters.CountLpFailure();
        for (int row = 0, column = block.Count; status == LpStatus.Optimal && row < block.Count; row++)
        {
            int node = block[row];
            (problem.Values[node], problem.Picks[node]) = (lp.Duals[row] / scale, SubMdp.GiveUp);
            foreach (int option in problem.OptionsOf(node))
            {
                if (lp.IsBasic(column++))
                    problem.Picks[node] = option;
            }
        }
        block.Clear();
    }

    /// <summary>Column i is row i's give-up, and the options follow.</summary>
    private void Load(LinearProgram lp, double scale)
    {
        lp.Clear();
        budget.Grow(ref basis, block.Count);
        foreach (int node in block)
        {
            lp.AddEntry(rows[node] = lp.AddRow(1, 1), 1);
            basis[rows[node]] = lp.EndColumn(scale * problem.Penalty);
        }
        foreach (int node in block)
        {
            foreach (int option in problem.OptionsOf(node))
            {
                int column = AddColumn(lp, rows[node], option, scale);
                if (option == problem.Picks[node])
                    basis[rows[node]] = column;
            }
        }
        lp.StartFrom(basis.AsSpan(0, block.Count), []);
    }

    private int AddColumn(LinearProgram lp, int row, int option, double scale)
    {
        double cost = problem.Options[option].Fixed;
        var targets = problem.Steps.Columns(option);
        var weights = problem.Steps.Weights(option);
        budget.Work.Add(WorkPerEntry * targets.Length);
        lp.AddEntry(row, 1);
        for (int i = 0; i < targets.Length; i++)
        {
            if (rows[targets[i]] < block.Count && block[rows[targets[i]]] == targets[i])
                lp.AddEntry(rows[targets[i]], -weights[i]);
            else
                cost += weights[i] * problem.Values[targets[i]];
        }
        return lp.EndColumn(scale * cost);
    }
}
