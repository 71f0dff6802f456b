namespace CoGNeRe.Api.Execution;

/// <summary>The requests of waiting jobs that stay parsed. Any other is read from the store again.</summary>
internal sealed class KeptRequests
{
    public const long MostBytes = 32 << 20;

    private readonly Lock gate = new();
    private readonly Dictionary<string, CheckedRequest> kept = [];
    private long bytes;

    /// <param name="id">The job.</param>
    /// <param name="request">Its request.</param>
    /// <param name="startsNow">Whether a worker is about to take it, in which case it is kept whatever its size.</param>
    public void Keep(string id, CheckedRequest request, bool startsNow)
    {
        lock (gate)
        {
            if ((startsNow || bytes + request.Bytes <= MostBytes) && kept.TryAdd(id, request))
                bytes += request.Bytes;
        }
    }

    public CheckedRequest? Find(string id)
    {
        lock (gate)
            return kept.GetValueOrDefault(id);
    }

    public CheckedRequest? Remove(string id)
    {
        lock (gate)
        {
            bytes -= kept.Remove(id, out var request) ? request.Bytes : 0;
            return request;
        }
    }

    public void Clear()
    {
        lock (gate)
        {
            kept.Clear();
            bytes = 0;
        }
    }
}
