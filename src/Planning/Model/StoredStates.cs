namespace CoGNeRe.Planning.Model;

/// <summary>
/// Takes the stored form of a state. That starts with a tag, a number that says which form follows. A released tag keeps its
/// form for good, so a state that gains a field takes a new tag.
/// </summary>
internal interface IStateWriter
{
    /// <summary>Writes a number that is not negative.</summary>
    void Number(int value);

    void Real(double value);

    void Name(string? name);

    void Names(IReadOnlyList<string> names);
}

/// <summary>Reads what an <see cref="IStateWriter"/> took, in the same order.</summary>
internal interface IStateReader
{
    int Number();

    double Real();

    string? Name();

    string[] Names();
}
