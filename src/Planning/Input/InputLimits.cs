namespace CoGNeRe.Planning;

/// <summary>The sizes past which a problem is refused. Each is well above what real problems need.</summary>
public sealed record InputLimits
{
    /// <summary>The limits that apply unless others are given.</summary>
    public static InputLimits Default { get; } = new();

    /// <summary>The deepest nesting of parentheses, JSON or YAML. Readers recurse, so this is what protects the stack.</summary>
    public int MaxNestingDepth { get; init; } = 200;

    /// <summary>The most ground actions that a PPDDL problem may have.</summary>
    public int MaxGroundActions { get; init; } = 2_000_000;

    /// <summary>The most outcomes that one action may have in one state.</summary>
    public int MaxOutcomesPerAction { get; init; } = 1 << 22;

    /// <summary>Bounds the memory of one reading. Null for no bound.</summary>
    internal ReadingMeter? Meter { get; init; }
}
