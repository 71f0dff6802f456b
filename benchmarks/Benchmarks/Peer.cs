using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace CoGNeRe.Benchmarks;

/// <summary>An outside planner, given as a command line. Its search time and its answer are read from what it prints.</summary>
internal sealed class Peer(string command, string? searchPattern, string? valuePattern)
{
    public async Task<(double Total, double Search, double? Value)> RunAsync((string Domain, string Problem) files)
    {
        // The paths go in as arguments, so that the shell never reads them as code.
        string script = command.Replace("{domain}", "\"$1\"", StringComparison.Ordinal)
            .Replace("{problem}", "\"$2\"", StringComparison.Ordinal);
        var start = new ProcessStartInfo("sh", ["-c", script, "peer", files.Domain, files.Problem]);
        start.RedirectStandardOutput = true;
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start) ?? throw new InvalidOperationException("The peer did not start.");
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        double total = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? (total, Read(searchPattern, output) ?? total, Read(valuePattern, output))
            : throw new InvalidOperationException($"The peer exited with {process.ExitCode}:\n{output}");
    }

    private static double? Read(string? pattern, string output) => pattern is null ? null
        : Regex.Match(output, pattern) is { Success: true } match
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
        : throw new InvalidOperationException($"The peer printed nothing that matches {pattern}:\n{output}");
}
