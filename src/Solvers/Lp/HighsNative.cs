using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace CoGNeRe.Solvers.Lp;

/// <summary>
/// The part of the HiGHS C API that is used, for builds with a 32-bit <c>HighsInt</c>. Calls return -1 on error.
/// </summary>
internal static unsafe partial class HighsNative
{
    public const int Error = -1;
    public const int SimplexInterrupt = 1;

    private const string Library = "highs";

    static HighsNative() => NativeLibrary.SetDllImportResolver(typeof(HighsNative).Assembly, Resolve);

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial HighsHandle Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSizeofHighsInt")]
    public static partial int SizeOfInt(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetBoolOption(HighsHandle highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(HighsHandle highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(HighsHandle highs, string option, double value);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(HighsHandle highs, string option, string value);

    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial int SetCallback(
        HighsHandle highs, delegate* unmanaged<int, byte*, void*, int*, nint, void> callback, nint userData);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial int StartCallback(HighsHandle highs, int type);

    [LibraryImport(Library, EntryPoint = "Highs_clearModel")]
    public static partial int ClearModel(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial int ClearSolver(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    public static partial int AddRows(
        HighsHandle highs, int count, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper,
        int entryCount, ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Library, EntryPoint = "Highs_changeRowsBoundsByRange")]
    public static partial int ChangeRowBounds(
        HighsHandle highs, int firstRow, int lastRow, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper);

    [LibraryImport(Library, EntryPoint = "Highs_addCols")]
    public static partial int AddColumns(
        HighsHandle highs, int count, ReadOnlySpan<double> costs, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper,
        int entryCount, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> values);

    [LibraryImport(Library, EntryPoint = "Highs_setBasis")]
    public static partial int SetBasis(HighsHandle highs, ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows);

    [LibraryImport(Library, EntryPoint = "Highs_getBasis")]
    public static partial int GetBasis(HighsHandle highs, Span<BasisStatus> columns, Span<BasisStatus> rows);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial int Run(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial ModelStatus GetModelStatus(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_getObjectiveValue")]
    public static partial double GetObjectiveValue(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSimplexIterationCount")]
    public static partial int GetSimplexIterationCount(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial int GetSolution(
        HighsHandle highs, Span<double> columnValues, Span<double> columnDuals, Span<double> rowValues, Span<double> rowDuals);

    [LibraryImport(Library, EntryPoint = "Highs_getDualRay")]
    public static partial int GetDualRay(HighsHandle highs, out int hasRay, Span<double> ray);

    /// <summary>A library named <c>highs</c> beside the program comes first, then the bundled one, then the system's.</summary>
    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath)
    {
        var (system, usual, bundled) =
            OperatingSystem.IsWindows() ? ("win", "highs.dll", "highs.dll")
            : OperatingSystem.IsMacOS() ? ("osx", "libhighs.dylib", "libhighs.1.dylib")
            : ("linux", "libhighs.so", "libhighs.so.1");
        string platform = $"{system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";
        string[] candidates =
        [
            Path.Combine(AppContext.BaseDirectory, usual),
            Path.Combine(AppContext.BaseDirectory, "runtimes", platform, "native", usual),
            Path.Combine(AppContext.BaseDirectory, "runtimes", platform, "native", bundled),
            Path.Combine(AppContext.BaseDirectory, bundled),
            bundled,
        ];
        foreach (string candidate in candidates)
        {
            if (NativeLibrary.TryLoad(candidate, out nint library))
                return library;
        }
        return 0;
    }

    internal enum ModelStatus
    {
        Optimal = 7,
        Infeasible = 8,
        Unbounded = 10,
        TimeLimit = 13,
        SolutionLimit = 16,
        Interrupt = 17,
    }

    internal enum BasisStatus
    {
        Lower = 0,
        Basic = 1,
        Nonbasic = 4,
    }

    internal sealed class HighsHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
    {
        protected override bool ReleaseHandle()
        {
            Destroy(handle);
            return true;
        }
    }
}
