namespace CoGNeRe.Planning.Model;

/// <summary>
/// A smaller space in which one state stands for several of another space that have the same optimal value. A solver may search
/// it for bounds. Policies stay in the other space, where states and actions have the names that users know.
/// </summary>
internal interface IQuotient
{
    StateSpace Space { get; }

    /// <summary>The state here that stands for a state of the other space. It is added if it is new.</summary>
    StateId ImageOf(StateId state);
}

/// <summary>A space that may have an <see cref="IQuotient"/>.</summary>
internal interface IHasQuotient
{
    /// <summary>A new quotient on the same budget, or null if the problem has none.</summary>
    IQuotient? CreateQuotient();
}
