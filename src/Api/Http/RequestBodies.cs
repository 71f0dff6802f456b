using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Settings;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace CoGNeRe.Api.Http;

/// <summary>
/// Reads request bodies into memory, within a limit for each and one for all together. Anything but a multipart form is one JSON
/// document whatever its content type says, because curl calls everything a form unless it is told otherwise.
/// </summary>
internal sealed class RequestBodies(ServiceSettings settings, ServiceLimits limits)
{
    /// <summary>
    /// How far Kestrel's own limit lies above ours. Below its limit it discards the rest of a refused body, for up to 5 s. Past
    /// it, it closes the connection, and a client that reads only once it has written sees a broken pipe in place of the 413.
    /// </summary>
    public const long MostDiscarded = 1 << 30;

    private const int MostParts = 1000;
    private const int FirstBuffer = 1 << 12;

    /// <summary>How many bodies of the largest size may be in memory at once.</summary>
    private const int LargestBodiesAtOnce = 4;

    /// <summary>Bodies up to this size are always read, so that large uploads cannot keep a robot's question out.</summary>
    private const int SmallBody = 1 << 20;

    /// <summary>No body is read in less than twice its size, so one past half the memory limit need not be received.</summary>
    private readonly long limit = Math.Min(settings.Limits.MaxRequestBytes, limits.MostBytes / 2);

    private readonly long limitOfAll = Math.Min(LargestBodiesAtOnce * settings.Limits.MaxRequestBytes, limits.MostBytes);
    private long held;

    /// <summary>Dispose of the body once its parts are no longer needed.</summary>
    public async Task<Body> ReadAsync(HttpRequest request)
    {
        if (request.ContentLength > limit)
            throw TooLarge();
        var body = new Body(this);
        try
        {
            if (MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
                && type.Type.Equals("multipart", StringComparison.OrdinalIgnoreCase))
            {
                await ReadFormAsync(request, HeaderUtilities.RemoveQuotes(type.Boundary).ToString(), body);
            }
            else
            {
                body.Add(new("request", null, await ReadAllAsync(request.Body, request.ContentLength, body)));
            }

            return body;
        }
        catch (Exception error)
        {
            body.Dispose();
            if (error is BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge })
                throw TooLarge();
            if (error is InvalidDataException or IOException and not BadHttpRequestException)
            {
                throw new InputException(
                    $"The body is not the {request.ContentType?.Split(';')[0]} that its headers announce: {error.Message}");
            }

            throw;
        }
    }

    /// <summary>The name goes into messages and into the database.</summary>
    private static string Clean(string name) =>
        string.Concat(name.Take(255).Select(c => char.IsControl(c) || char.IsSurrogate(c) ? '_' : c));

    private async Task ReadFormAsync(HttpRequest request, string boundary, Body body)
    {
        if (boundary.Length is 0 or > 200)
        {
            throw new InputException(
                "Content-Type: a multipart form needs a boundary. Leave the header to the client that writes the form.");
        }
        var reader = new MultipartReader(boundary, request.Body, 1 << 14) { BodyLengthLimit = null };
        while (await reader.ReadNextSectionAsync(request.HttpContext.RequestAborted) is { } section)
        {
            if (body.Parts.Count == MostParts)
                throw new InputException($"The form has more than {MostParts} fields.");
            if (section.GetContentDispositionHeader() is not { Name.Length: > 0 } header)
                throw new InputException($"Part {body.Parts.Count + 1} of the form has no Content-Disposition with a name.");
            var file = HeaderUtilities.RemoveQuotes(header.FileNameStar.HasValue ? header.FileNameStar : header.FileName);
            body.Add(new(
                Clean(HeaderUtilities.RemoveQuotes(header.Name).ToString()),
                file.Length > 0 ? Clean(file.ToString()) : null,
                await ReadAllAsync(section.Body, null, body)));
        }
    }

    private async Task<ReadOnlyMemory<byte>> ReadAllAsync(Stream stream, long? expected, Body body)
    {
        // Pages that are never written to take no memory, so a length that is only announced costs nothing.
        byte[] buffer = GC.AllocateUninitializedArray<byte>((int)(expected ?? FirstBuffer));
        byte[] probe = new byte[1];
        for (int length = 0; ;)
        {
            bool full = length == buffer.Length;
            int read = await stream.ReadAsync(full ? probe : buffer.AsMemory(length));
            if (read == 0)
                return buffer.AsMemory(0, length);
            body.Hold(read);
            if (full)
            {
                Array.Resize(ref buffer, (int)Math.Min(Math.Max(2L * length, FirstBuffer), limit));
                buffer[length] = probe[0];
            }
            length += read;
        }
    }

    private Exception TooLarge() => limit < settings.Limits.MaxRequestBytes
        ? new TooLargeException(limits.MostMegabytes)
        : new Refusal(
            StatusCodes.Status413PayloadTooLarge,
            $"The request is larger than {settings.Limits.MaxRequestMegabytes} MiB (Limits:MaxRequestMegabytes).");

    /// <summary>A request's body, which counts against the limit for all bodies until it is disposed of.</summary>
    internal sealed class Body(RequestBodies owner) : IDisposable
    {
        private readonly List<RequestPart> parts = [];
        private long bytes;

        public IReadOnlyList<RequestPart> Parts => parts;

        public void Add(RequestPart part) => parts.Add(part);

        public void Hold(int more)
        {
            bytes += more;
            long all = Interlocked.Add(ref owner.held, more);
            if (bytes > owner.limit)
                throw owner.TooLarge();
            if (bytes > SmallBody && all > owner.limitOfAll)
                throw Refusal.Busy("Too many large requests are being received at once.");
        }

        public void Dispose()
        {
            Interlocked.Add(ref owner.held, -bytes);
            bytes = 0;
        }
    }
}
