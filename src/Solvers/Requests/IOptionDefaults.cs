namespace CoGNeRe.Solvers.Requests;

/// <summary>Offered in <see cref="ReadContext.Services"/> by a caller that keeps options with what a problem refers to.</summary>
internal interface IOptionDefaults
{
    /// <summary>
    /// Once the problem has been read: the options that the request's own are laid over, or null for the usual.
    /// </summary>
    SolveOptions? Options { get; }
}
