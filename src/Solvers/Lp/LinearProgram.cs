using System.Diagnostics;
using System.Runtime.InteropServices;
using CoGNeRe.Planning.Graphs;
using static CoGNeRe.Solvers.Lp.HighsNative;

namespace CoGNeRe.Solvers.Lp;

internal enum LpStatus
{
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>HiGHS gave no verdict, warm or cold.</summary>
    Failed,
}

/// <summary>Which simplex method runs. The values are those of HiGHS's <c>simplex_strategy</c>.</summary>
internal enum Simplex
{
    /// <summary>The one that yields dual rays.</summary>
    Dual = 1,

    /// <summary>The one that suits a feasible basis, as after adding columns.</summary>
    Primal = 4,
}

/// <summary>
/// A minimisation in HiGHS that grows by rows and columns and is solved warm. New rows and columns are sent in one
/// batch at the next solve. One thread at a time uses an instance.
/// </summary>
internal sealed class LinearProgram : IDisposable
{
    /// <summary>Even a dense basis of this many rows is factorised in about a tenth of a second.</summary>
    public const int QuickRows = 512;

    // What HiGHS takes for the model, its scaled and transposed copies, the factors and the work vectors.
    private const long BytesPerRow = 900, BytesPerColumn = 250, BytesPerEntry = 120;

    private readonly Budget budget;
    private readonly SolveCounters counters;
    private readonly HighsHandle highs;
    private readonly List<double> rowLower = [], rowUpper = [], columnCost = [], columnLower = [], columnUpper = [];

    /// <summary>The columns not yet sent, each stored as a row of this matrix.</summary>
    private readonly SparseRows newColumns;
    private GCHandle<Budget> budgetHandle;
    private BasisStatus[] columnStatus = [], rowStatus = [];
    private double[] values = [], reducedCosts = [], rowValues = [], duals = [];
    private long entryCount, chargedBytes;
    private bool rejected;
    private DetachedRun? detached;

    public unsafe LinearProgram(Budget budget, SolveCounters counters)
    {
        (this.budget, this.counters) = (budget, counters);
        newColumns = new(budget);
        highs = Create();
        if (SizeOfInt(highs) != sizeof(int))
            throw new NotSupportedException("This HiGHS library was built with 64-bit indices; CoGNeRe needs a 32-bit build.");
        budgetHandle = new(budget);
        Require(SetBoolOption(highs, "output_flag", 0));
        Require(SetOption(highs, "threads", 1));
        Require(SetOption(highs, "presolve", "off"));
        Require(SetOption(highs, "solver", "simplex"));
        // With the default threshold, HiGHS calls solutions optimal whose values are off by 2e-4 on large grids.
        Require(SetOption(highs, "factor_pivot_threshold", 0.5));
        Require(SetOption(highs, "small_matrix_value", 1e-12));
        Require(SetOption(highs, "primal_feasibility_tolerance", 1e-9));
        Require(SetOption(highs, "dual_feasibility_tolerance", 1e-9));
        Require(SetCallback(highs, &Interrupt, GCHandle<Budget>.ToIntPtr(budgetHandle)));
        Require(StartCallback(highs, SimplexInterrupt));
    }

    /// <summary>
    /// From this many rows, a run gets a thread of its own, so that a long factorisation cannot hold the solve past its limits.
    /// </summary>
    public int DetachesFrom { get; init; } = int.MaxValue;

    public int RowCount { get; private set; }

    public int ColumnCount { get; private set; }

    /// <summary>The pivots of the last solve.</summary>
    public int Pivots { get; private set; }

    /// <summary>Roughly the memory that HiGHS takes for the program.</summary>
    public long Bytes => (RowCount * BytesPerRow) + (ColumnCount * BytesPerColumn) + (entryCount * BytesPerEntry);

    public double Objective => GetObjectiveValue(highs);

    public ReadOnlySpan<double> Values => values.AsSpan(0, ColumnCount);

    /// <summary>c − Aᵀy per column, where y is <see cref="Duals"/>.</summary>
    public ReadOnlySpan<double> ReducedCosts => reducedCosts.AsSpan(0, ColumnCount);

    public ReadOnlySpan<double> Duals => duals.AsSpan(0, RowCount);

    public bool IsBasic(int column) => columnStatus[column] == BasisStatus.Basic;

    /// <summary>Adds a row with no entries yet. A missing bound is infinite.</summary>
    public int AddRow(double lower, double upper)
    {
        rowLower.Add(lower);
        rowUpper.Add(upper);
        return RowCount++;
    }

    /// <summary>Adds an entry to the column that the next <see cref="EndColumn"/> closes. No row may come twice.</summary>
    public void AddEntry(int row, double value)
    {
        newColumns.Add(row, value);
        entryCount++;
    }

    public int EndColumn(double cost, double lower = 0, double upper = double.PositiveInfinity)
    {
        newColumns.EndRow();
        columnCost.Add(cost);
        columnLower.Add(lower);
        columnUpper.Add(upper);
        budget.CheckEvery(ColumnCount);
        return ColumnCount++;
    }

    /// <summary>Replaces the bounds of every row. The basis stays, so the dual simplex goes on from the last optimum.</summary>
    public void SetRowBounds(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Send();
        rejected |= RowCount > 0 && ChangeRowBounds(highs, 0, RowCount - 1, lower[..RowCount], upper[..RowCount]) == Error;
    }

    /// <summary>Sets one of HiGHS's own integer options.</summary>
    public void Configure(string option, int value) => Require(SetOption(highs, option, value));

    /// <summary>Removes every row and column.</summary>
    public void Clear()
    {
        ForgetPending();
        Require(ClearModel(highs));
        (RowCount, ColumnCount, entryCount, rejected) = (0, 0, 0, false);
    }

    /// <summary>Makes the next solve start from these columns and these rows' slacks, as many in all as there are rows.</summary>
    public void StartFrom(ReadOnlySpan<int> basicColumns, ReadOnlySpan<int> basicRows)
    {
        long start = Stopwatch.GetTimestamp();
        Send();
        Array.Fill(columnStatus, BasisStatus.Lower, 0, ColumnCount);
        Array.Fill(rowStatus, BasisStatus.Nonbasic, 0, RowCount);
        foreach (int column in basicColumns)
            columnStatus[column] = BasisStatus.Basic;
        foreach (int row in basicRows)
            rowStatus[row] = BasisStatus.Basic;
        // A refused basis costs only the warm start.
        if (!rejected)
            _ = SetBasis(highs, columnStatus, rowStatus);
        counters.AddLpTime(start);
    }

    /// <exception cref="BudgetException">The budget ran out, before or during the run.</exception>
    public LpStatus Solve(Simplex method)
    {
        long start = Stopwatch.GetTimestamp();
        try
        {
            Send();
            counters.SetLpSize(RowCount, ColumnCount);
            var status = rejected ? LpStatus.Failed : RunOnce(method);
            if (status == LpStatus.Failed && !rejected)
            {
                Require(ClearSolver(highs));
                status = RunOnce(Simplex.Dual);
            }
            bool unreadable = status == LpStatus.Optimal
                && (GetSolution(highs, values, reducedCosts, rowValues, duals) == Error
                    || GetBasis(highs, columnStatus, rowStatus) == Error);
            if (status != LpStatus.Failed && !unreadable)
                return status;
            counters.CountLpFailure();
            return LpStatus.Failed;
        }
        finally
        {
            counters.AddLpTime(start);
        }
    }

    /// <summary>HiGHS with the whole program in it, to be run as a MIP. Null if it refused the program.</summary>
    public HighsHandle? HandOver()
    {
        Send();
        return rejected ? null : highs;
    }

    /// <summary>After the dual simplex has found the program infeasible: its certificate, with one entry per row.</summary>
    public bool TryGetDualRay(Span<double> ray) =>
        GetDualRay(highs, out int hasRay, ray[..RowCount]) != Error && hasRay != 0;

    public void Dispose()
    {
        if (detached is null)
            Free();
        else
            detached.Afterwards(Free);
        budget.Release(chargedBytes);
        chargedBytes = 0;
    }

    [UnmanagedCallersOnly]
    private static unsafe void Interrupt(int type, byte* message, void* output, int* interrupt, nint budget)
    {
        // The flag stays set from one run to the next, so it is written on every call.
        if (interrupt != null)
            *interrupt = GCHandle<Budget>.FromIntPtr(budget).Target.IsSpent ? 1 : 0;
    }

    private static void Require(int status)
    {
        if (status == Error)
            throw new InvalidOperationException("HiGHS refused a setting. CoGNeRe needs version 1.12 or a compatible one.");
    }

    private void Free()
    {
        highs.Dispose();
        budgetHandle.Dispose();
    }

    private LpStatus RunOnce(Simplex method)
    {
        budget.Check();
        Require(SetOption(highs, "simplex_strategy", (int)method));
        int result = RowCount < DetachesFrom ? Run(highs) : (detached = new(() => Run(highs))).Wait(budget);
        counters.CountLpRun(Pivots = Math.Max(0, GetSimplexIterationCount(highs)));
        budget.Check();
        return result == Error ? LpStatus.Failed : GetModelStatus(highs) switch
        {
            ModelStatus.Optimal => LpStatus.Optimal,
            ModelStatus.Infeasible => LpStatus.Infeasible,
            ModelStatus.Unbounded => LpStatus.Unbounded,
            _ => LpStatus.Failed,
        };
    }

    private void Send()
    {
        long bytes = Bytes;
        if (bytes > chargedBytes)
        {
            budget.Charge(bytes - chargedBytes);
            chargedBytes = bytes;
        }
        budget.Grow(ref columnStatus, ColumnCount);
        budget.Grow(ref values, ColumnCount);
        budget.Grow(ref reducedCosts, ColumnCount);
        budget.Grow(ref rowStatus, RowCount);
        budget.Grow(ref rowValues, RowCount);
        budget.Grow(ref duals, RowCount);
        if (rowLower.Count > 0)
            rejected |= AddRows(highs, rowLower.Count, Span(rowLower), Span(rowUpper), 0, [], [], []) == Error;
        if (columnCost.Count > 0)
        {
            rejected |= AddColumns(
                highs, columnCost.Count, Span(columnCost), Span(columnLower), Span(columnUpper),
                newColumns.EntryCount, newColumns.Starts, newColumns.AllColumns, newColumns.AllWeights) == Error;
        }
        ForgetPending();

        static Span<double> Span(List<double> list) => CollectionsMarshal.AsSpan(list);
    }

    private void ForgetPending()
    {
        foreach (var list in (ReadOnlySpan<List<double>>)[rowLower, rowUpper, columnCost, columnLower, columnUpper])
            list.Clear();
        newColumns.Clear();
    }
}
