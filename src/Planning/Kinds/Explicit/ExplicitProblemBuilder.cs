using System.Runtime.InteropServices;
using CoGNeRe.Planning.Kinds.Explicit;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning;

/// <summary>Collects the goals and actions of one <see cref="ExplicitProblem"/>. A state exists once it is mentioned.</summary>
public sealed class ExplicitProblemBuilder
{
    private readonly ExplicitTables tables = new();
    private bool built;

    internal NameTable States => tables.States;

    internal NameTable ActionNames => tables.ActionNames;

    internal NameTable Resources => tables.Resources;

    /// <summary>Makes a state a goal. A goal's actions are ignored.</summary>
    /// <param name="state">The state's name.</param>
    public ExplicitProblemBuilder AddGoal(string state)
    {
        ArgumentNullException.ThrowIfNull(state);
        ThrowIfBuilt();
        tables.Goals.Add(States.Add(state));
        return this;
    }

    /// <summary>Adds one action of one state.</summary>
    /// <param name="state">Where the action can be taken.</param>
    /// <param name="name">Its name, which no other action of that state has.</param>
    /// <param name="cost">Its cost, which may be 0.</param>
    /// <param name="outcomes">Where it leads. Outcomes to one state add up, and a sum within 1e-6 of 1 is normalised.</param>
    /// <param name="resources">How much it uses of each named resource.</param>
    /// <exception cref="InputException">A number is out of range. The action is then left out.</exception>
    public ExplicitProblemBuilder AddAction(
        string state,
        string name,
        double cost,
        ReadOnlySpan<(string State, double Probability)> outcomes,
        IReadOnlyDictionary<string, double>? resources = null)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentNullException.ThrowIfNull(name);
        ThrowIfBuilt();
        int source = States.Add(state);
        foreach (var (target, probability) in outcomes)
            AddOutcome(States.Add(target), probability);
        foreach (var (resource, amount) in resources ?? Enumerable.Empty<KeyValuePair<string, double>>())
            AddUse(Resources.Add(resource), amount);
        return EndAction(source, ActionNames.Add(name), cost) is { } fault ? throw new InputException(fault) : this;
    }

    /// <summary>Finishes the problem. The builder cannot be used afterwards.</summary>
    /// <param name="initial">The state to start from.</param>
    /// <exception cref="InputException">Two actions of one state have the same name.</exception>
    public ExplicitProblem Build(string initial)
    {
        ArgumentNullException.ThrowIfNull(initial);
        ThrowIfBuilt();
        built = true;
        return new(tables, States.Add(initial));
    }

    internal void AddOutcome(int target, double probability) => tables.Outcomes.Add(new(new(target), probability));

    internal void AddUse(int resource, double amount) => tables.Uses.Add(new(resource, amount));

    /// <summary>
    /// Makes an action of the outcomes and uses added since the last one, or drops them and says what is wrong.
    /// </summary>
    internal string? EndAction(int state, int name, double cost)
    {
        int action = tables.Actions.Count;
        var (firstOutcome, firstUse) = (tables.FirstOutcome(action), tables.FirstUse(action));
        var outcomes = CollectionsMarshal.AsSpan(tables.Outcomes)[firstOutcome..];
        if (FindFault(cost, outcomes, CollectionsMarshal.AsSpan(tables.Uses)[firstUse..], out double sum) is { } fault)
        {
            CollectionsMarshal.SetCount(tables.Outcomes, firstOutcome);
            CollectionsMarshal.SetCount(tables.Uses, firstUse);
            return $"Action {Quote(ActionNames[name])} of state {Quote(States[state])}: {fault}";
        }
        foreach (ref var outcome in outcomes)
            outcome = new(outcome.Target, outcome.Probability / sum);
        tables.Actions.Add(new(cost, state, name, tables.Outcomes.Count, tables.Uses.Count));
        return null;
    }

    private string? FindFault(double cost, ReadOnlySpan<Outcome> outcomes, ReadOnlySpan<ResourceAmount> uses, out double sum)
    {
        sum = 0;
        if (!NumberRange.Amount.Holds(cost))
            return $"its cost {NumberRange.Amount.Complaint(cost)}";
        foreach (var (resource, amount) in uses)
        {
            if (!NumberRange.Amount.Holds(amount))
                return $"its use of {Quote(Resources[resource])} {NumberRange.Amount.Complaint(amount)}";
        }
        if (outcomes.IsEmpty)
            return "it has no outcomes.";
        foreach (var (target, probability) in outcomes)
        {
            if (probability is not (>= 0 and <= 1 + NumberRange.SumTolerance))
                return $"the probability of reaching {Quote(States[target])} {NumberRange.Probability.Complaint(probability)}";
            sum += probability;
        }
        return Math.Abs(sum - 1) <= NumberRange.SumTolerance
            ? null
            : $"its probabilities add up to {NumberRange.Show(sum)}, not 1.";
    }

    private void ThrowIfBuilt()
    {
        if (built)
            throw new InvalidOperationException("This builder has made its problem. Use a new one.");
    }
}
