namespace CoGNeRe.Planning.Model;

/// <summary>
/// How one kind of problem, and its states, are read. Everything else that differs between kinds is a member of its
/// <see cref="Problem"/>, its <see cref="StateSpace"/> or its <see cref="StateDescription"/>.
/// </summary>
internal interface IProblemKind
{
    /// <summary>The field of a request's <c>problem</c> that holds this kind.</summary>
    string Field { get; }

    /// <summary>The fields that give away a JSON file which holds only the value of <see cref="Field"/>.</summary>
    IReadOnlyList<string> TellingFields => [];

    /// <summary>The fields of a form that belong to this kind alone.</summary>
    IReadOnlyList<string> FormFields => [];

    ProblemDraft NewDraft(ReadContext context);

    /// <summary>Reads a state if the JSON value has this kind's shape, and otherwise returns null without moving on.</summary>
    StateDescription? TryReadState(ref JsonCursor json, NameTable names) => null;

    /// <summary>Reads a stored state if the tag is one of this kind's.</summary>
    StateDescription? TryRestoreState(int tag, IStateReader reader) => null;
}

/// <summary>What reading one request may draw on.</summary>
/// <param name="Limits">The limits to enforce.</param>
/// <param name="Services">What the caller offers besides, such as the service's stored sites. A kind asks by type.</param>
internal sealed record ReadContext(InputLimits Limits, IServiceProvider? Services = null);
