using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using static CoGNeRe.Solvers.Lp.HighsNative;

namespace CoGNeRe.Solvers.Lp;

/// <summary>Follows a MIP run. It is called on the thread that runs it, and whatever it throws ends the run.</summary>
internal interface IMipObserver
{
    /// <summary>Takes a solution that is better than all before it, with one value per column.</summary>
    void Improve(ReadOnlySpan<double> values, double cost);

    /// <summary>Takes the lower bound proved so far, and returns whether to go on.</summary>
    bool Continue(double bound);
}

/// <summary>
/// A minimisation with whole-numbered columns, solved once by HiGHS's branch and cut. It belongs to one thread.
/// </summary>
internal sealed class MixedIntegerProgram(Budget budget, SolveCounters counters) : IDisposable
{
    /// <summary>Branch and cut keeps several copies of the model, a pool of cuts and the open nodes.</summary>
    private const int Copies = 4;

    private readonly List<int> integers = [];
    private IMipObserver? observer;
    private ExceptionDispatchInfo? fault;
    private long chargedBytes;

    /// <summary>Where the rows and columns are added.</summary>
    public LinearProgram Model { get; } = new(budget, counters);

    /// <summary>The most nodes to explore.</summary>
    public int NodeLimit { get; init; } = int.MaxValue;

    /// <summary>
    /// Whether HiGHS keeps its own settings, as for a fair comparison. It may then take long to notice a cancel.
    /// </summary>
    public bool KeepsDefaults { get; init; }

    public int RequireWhole(int column)
    {
        integers.Add(column);
        return column;
    }

    /// <summary>Runs until the optimum is proved, the node limit is met or the observer has had enough.</summary>
    /// <param name="ones">
    /// The whole-numbered columns that are 1 in a known solution, where the others are 0. Null if none is known.
    /// </param>
    /// <param name="follower">Gets the solutions and the bounds, the last ones included.</param>
    /// <returns>Whether the optimum was proved.</returns>
    /// <exception cref="BudgetException">The budget ran out, before or during the run.</exception>
    public unsafe bool Solve(IReadOnlySet<int>? ones, IMipObserver follower)
    {
        long start = Stopwatch.GetTimestamp();
        var self = new GCHandle<MixedIntegerProgram>(this);
        observer = follower;
        try
        {
            budget.Charge((Copies - 1) * Model.Bytes);
            chargedBytes += (Copies - 1) * Model.Bytes;
            counters.SetLpSize(Model.RowCount, Model.ColumnCount);
            var highs = Model.HandOver();
            if (highs is null || !TryPrepare(highs, ones)
                || SetCallback(highs, &Call, GCHandle<MixedIntegerProgram>.ToIntPtr(self)) == Error
                || StartCallback(highs, MipInterrupt) == Error || StartCallback(highs, MipImprovingSolution) == Error)
            {
                return Fail();
            }
            int result = Run(highs);
            counters.CountLpRun(Math.Max(0, GetSimplexIterationCount(highs)));
            fault?.Throw();
            budget.Check();
            return result == Error ? Fail() : Finish(highs);
        }
        finally
        {
            self.Dispose();
            counters.AddLpTime(start);
        }
    }

    public void Dispose()
    {
        Model.Dispose();
        budget.Release(chargedBytes);
        chargedBytes = 0;
    }

    [UnmanagedCallersOnly]
    private static unsafe void Call(int type, byte* message, void* data, int* interrupt, nint self)
    {
        bool stops = !GCHandle<MixedIntegerProgram>.FromIntPtr(self).Target.Report(type, data);
        // HiGHS allows the flag only in the calls that are there for it.
        if (interrupt != null)
            *interrupt = stops && type != MipImprovingSolution ? 1 : 0;
    }

    /// <summary>Returns whether to go on. No exception may unwind through HiGHS, so one is kept for later.</summary>
    private unsafe bool Report(int type, void* data)
    {
        if (fault is not null || budget.IsSpent)
            return false;
        try
        {
            if (type == MipImprovingSolution && CallbackItem(data, "mip_solution") is var values && values != null)
                observer!.Improve(new(values, Model.ColumnCount), *CallbackItem(data, "objective_function_value"));
            return type != MipInterrupt || observer!.Continue(*CallbackItem(data, "mip_dual_bound"));
        }
        catch (Exception error)
        {
            fault = ExceptionDispatchInfo.Capture(error);
            return false;
        }
    }

    private bool TryPrepare(HighsHandle highs, IReadOnlySet<int>? ones)
    {
        int[] integrality = new int[Model.ColumnCount];
        foreach (int column in integers)
            integrality[column] = IntegerVariable;
        // HiGHS does not ask whether to stop while it is in presolve, or in a heuristic that solves a MIP of its own.
        ReadOnlySpan<int> settings = KeepsDefaults
            ? [ResetOptions(highs), SetBoolOption(highs, "output_flag", 0), SetOption(highs, "threads", 1)]
            :
            [
                SetOption(highs, "solver", "choose"),
                SetOption(highs, "presolve", "off"),
                SetBoolOption(highs, "mip_heuristic_run_rins", 0),
                SetBoolOption(highs, "mip_heuristic_run_rens", 0),
                SetBoolOption(highs, "mip_heuristic_run_root_reduced_cost", 0),
                SetBoolOption(highs, "mip_heuristic_run_feasibility_jump", 0),
                SetOption(highs, "mip_rel_gap", Snapshot.OptimalGap / 10),
                SetOption(highs, "mip_abs_gap", Snapshot.OptimalGap / 10),
                SetOption(highs, "mip_feasibility_tolerance", Tolerances.Constraint),
            ];
        double[] start = [.. integers.Select(column => ones?.Contains(column) == true ? 1.0 : 0)];
        return !settings.Contains(Error)
            && SetIntegrality(highs, 0, integrality.Length - 1, integrality) != Error
            && SetOption(highs, "time_limit", budget.SecondsLeft) != Error
            && SetOption(highs, "mip_max_nodes", NodeLimit) != Error
            && (ones is null || SetSparseSolution(highs, integers.Count, [.. integers], start) != Error);
    }

    private bool Finish(HighsHandle highs)
    {
        var status = GetModelStatus(highs);
        // HiGHS's clock may run out a moment before the budget's.
        if (status == ModelStatus.TimeLimit)
            throw new BudgetException(Exhausted.Time);
        if (status is not (ModelStatus.Optimal or ModelStatus.SolutionLimit or ModelStatus.Interrupt))
            return Fail();
        double[] values = new double[Model.ColumnCount], rows = new double[Model.RowCount];
        if (status == ModelStatus.Optimal && GetSolution(highs, values, new double[values.Length], rows, rows) != Error)
            observer!.Improve(values, Model.Objective);
        if (GetInfo(highs, "mip_dual_bound", out double bound) != Error)
            observer!.Continue(bound);
        return status == ModelStatus.Optimal;
    }

    private bool Fail()
    {
        counters.CountLpFailure();
        return false;
    }
}
