using System.Runtime.InteropServices;

namespace CoGNeRe.Planning.Kinds.Explicit;

/// <summary>One action as it was given. Its outcomes and uses begin where those of the action before it end.</summary>
internal readonly record struct ExplicitAction(double Cost, int State, int Name, int OutcomeEnd, int UseEnd);

[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct ResourceAmount(int Resource, double Amount);

/// <summary>
/// An explicit problem in flat lists, in the order of the input. The builder fills them; then they never change.
/// </summary>
internal sealed class ExplicitTables
{
    public NameTable States { get; } = new();

    public NameTable ActionNames { get; } = new();

    public NameTable Resources { get; } = new();

    public List<int> Goals { get; } = [];

    public List<ExplicitAction> Actions { get; } = [];

    public List<Outcome> Outcomes { get; } = [];

    public List<ResourceAmount> Uses { get; } = [];

    public int FirstOutcome(int action) => action == 0 ? 0 : Actions[action - 1].OutcomeEnd;

    public int FirstUse(int action) => action == 0 ? 0 : Actions[action - 1].UseEnd;

    public ReadOnlySpan<Outcome> OutcomesOf(int action) =>
        CollectionsMarshal.AsSpan(Outcomes)[FirstOutcome(action)..Actions[action].OutcomeEnd];

    public ReadOnlySpan<ResourceAmount> UsesOf(int action) =>
        CollectionsMarshal.AsSpan(Uses)[FirstUse(action)..Actions[action].UseEnd];
}
