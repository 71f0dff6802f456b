namespace CoGNeRe.Api.Storage;

/// <summary>One start of a job. Only the latest start of a job that has not ended can write to it.</summary>
/// <param name="JobId">The job.</param>
/// <param name="Number">Which start by a worker this is, from 1. 0 is the head start before any.</param>
internal sealed record Attempt(string JobId, int Number)
{
    public bool IsHeadStart => Number == 0;
}
