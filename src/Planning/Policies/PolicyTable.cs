namespace CoGNeRe.Planning.Policies;

/// <summary>What a <see cref="PolicyTable"/> says in one state: a choice, giving up, a mixture, or by default nothing.</summary>
internal readonly record struct Decision(int Code)
{
    public static Decision Undefined => default;

    public static Decision GiveUp => new(-1);

    public static Decision Mixed => new(-2);

    public bool IsChoice => Code > 0;

    public ChoiceId Choice => new(Code - 1);

    public static implicit operator Decision(ChoiceId choice) => new(choice.Index + 1);
}

/// <summary>One part of a mixture: a choice or giving up, and how often it is drawn.</summary>
internal readonly record struct Share(Decision Decision, double Probability);

/// <summary>A solver's working policy over the ids of one space. It may be partial, improper or looping.</summary>
internal sealed class PolicyTable(StateSpace space)
{
    private readonly Dictionary<StateId, Share[]> mixtures = [];
    private Decision[] decisions = [];

    public StateSpace Space { get; } = space;

    public Decision this[StateId state]
    {
        get => (uint)state.Index < (uint)decisions.Length ? decisions[state] : Decision.Undefined;
        set
        {
            Space.Budget.Grow(ref decisions, state + 1L);
            decisions[state] = value;
        }
    }

    /// <summary>Makes the policy draw in a state. The probabilities are positive and add up to 1.</summary>
    public void Mix(StateId state, Share[] shares)
    {
        this[state] = Decision.Mixed;
        mixtures[state] = shares;
    }

    /// <summary>The shares of a state whose decision is <see cref="Decision.Mixed"/>.</summary>
    public ReadOnlySpan<Share> Mixture(StateId state) => mixtures[state];

    public void Clear()
    {
        Array.Clear(decisions);
        mixtures.Clear();
    }
}
