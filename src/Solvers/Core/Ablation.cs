namespace CoGNeRe.Solvers.Core;

/// <summary>Parts of the default algorithm that a benchmark can switch off, to measure what each one earns.</summary>
[Flags]
internal enum Ablation
{
    None = 0,

    /// <summary>Pricing plans that make the policy cheaper.</summary>
    Shortcuts = 1,

    /// <summary>Pricing plans from the states where the policy is undefined.</summary>
    Completion = 2,

    /// <summary>Handing HiGHS a basis from sweeps or policy iteration. It then starts from giving up everywhere.</summary>
    StartingBasis = 4,

    /// <summary>Running HiGHS. The starting basis is then the policy.</summary>
    LinearProgram = 8,
}
