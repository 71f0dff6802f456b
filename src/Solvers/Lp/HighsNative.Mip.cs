using System.Runtime.InteropServices;

namespace CoGNeRe.Solvers.Lp;

/// <summary>The part of the HiGHS C API that only mixed-integer programs use.</summary>
internal static unsafe partial class HighsNative
{
    public const int MipImprovingSolution = 4;
    public const int MipInterrupt = 6;
    public const int IntegerVariable = 1;

    [LibraryImport(Library, EntryPoint = "Highs_resetOptions")]
    public static partial int ResetOptions(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsIntegralityByRange")]
    public static partial int SetIntegrality(HighsHandle highs, int firstColumn, int lastColumn, ReadOnlySpan<int> integrality);

    [LibraryImport(Library, EntryPoint = "Highs_setSparseSolution")]
    public static partial int SetSparseSolution(
        HighsHandle highs, int count, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetInfo(HighsHandle highs, string name, out double value);

    /// <summary>The address of a field of a callback's data, whose layout differs between versions.</summary>
    [LibraryImport(Library, EntryPoint = "Highs_getCallbackDataOutItem", StringMarshalling = StringMarshalling.Utf8)]
    public static partial double* CallbackItem(void* data, string name);
}
