using System.Text.Json;
using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>All that a <see cref="SolverProcess"/> is given.</summary>
/// <param name="Limits">The service's limits.</param>
/// <param name="Parts">The job's request.</param>
/// <param name="Earlier">What the job has stored so far.</param>
/// <param name="Site">The version of a stored site that the job has pinned, if it is on one.</param>
internal sealed record SolverInput(
    ServiceLimits Limits, IReadOnlyList<RequestPart> Parts, Solution? Earlier, SiteImage? Site = null);

/// <summary>
/// What the service and a <see cref="SolverProcess"/> say to each other. A message is a series of blocks, each with its length
/// before it. A solution is two: its snapshot and its policy. An empty block stands for no solution, or no further one.
/// </summary>
internal static class SolverMessages
{
    public static void WriteInput(Stream stream, SolverInput input)
    {
        RequestPart[] headings = [.. input.Parts.Select(part => part with { Content = default })];
        WriteJson(stream, input with { Parts = headings, Earlier = null });
        foreach (var part in input.Parts)
            WriteBlock(stream, part.Content.Span);
        WriteSolution(stream, input.Earlier);
    }

    public static SolverInput ReadInput(Stream stream)
    {
        var input = JsonSerializer.Deserialize<SolverInput>(ReadBlock(stream))!;
        return input with
        {
            Parts = [.. input.Parts.Select(part => part with { Content = ReadBlock(stream) })],
            Earlier = ReadSolution(stream),
        };
    }

    public static void WriteSolution(Stream stream, Solution? solution)
    {
        WriteBlock(
            stream, solution is null ? [] : JsonSerializer.SerializeToUtf8Bytes(solution.Snapshot, StoredJson.Default.Snapshot));
        if (solution is not null)
            WriteBlock(stream, PolicyCodec.Encode(solution.Policy));
    }

    public static void WriteEnd(Stream stream, SolveEnd end)
    {
        WriteSolution(stream, null);
        WriteJson(stream, end);
    }

    /// <exception cref="EndOfStreamException">The writer died.</exception>
    public static SolveEnd ReadUntilEnd(Stream stream, Action<Solution> report)
    {
        while (ReadSolution(stream) is { } solution)
            report(solution);
        return JsonSerializer.Deserialize<SolveEnd>(ReadBlock(stream))!;
    }

    private static Solution? ReadSolution(Stream stream) => ReadBlock(stream) is [_, ..] snapshot
        ? new(JsonSerializer.Deserialize(snapshot, StoredJson.Default.Snapshot)!, PolicyCodec.Decode(ReadBlock(stream)))
        : null;

    private static void WriteJson<T>(Stream stream, T value) => WriteBlock(stream, JsonSerializer.SerializeToUtf8Bytes(value));

    private static void WriteBlock(Stream stream, ReadOnlySpan<byte> content)
    {
        stream.Write(BitConverter.GetBytes(content.Length));
        stream.Write(content);
        stream.Flush();
    }

    private static byte[] ReadBlock(Stream stream)
    {
        Span<byte> length = stackalloc byte[sizeof(int)];
        stream.ReadExactly(length);
        byte[] content = new byte[BitConverter.ToInt32(length)];
        stream.ReadExactly(content);
        return content;
    }
}
