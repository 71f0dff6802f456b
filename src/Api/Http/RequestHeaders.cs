namespace CoGNeRe.Api.Http;

/// <summary>Reads the headers that several routes take.</summary>
internal static class RequestHeaders
{
    private const int LongestKey = 255;

    /// <summary>The client's name for this request, if it gave one.</summary>
    public static string? IdempotencyKey(this HttpRequest request)
    {
        string? key = request.Headers["Idempotency-Key"];
        if (key is not null && (key.Length is 0 or > LongestKey || key.AsSpan().ContainsAnyExceptInRange(' ', '~')))
            throw new InputException($"Idempotency-Key: a key is 1 to {LongestKey} printable ASCII characters.");
        return key;
    }
}
