using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// Tells a job that crashes the process from a bystander. Counting cannot: a kill from outside looks the same as a crash, even to
/// a job that runs alone. So a job that has been running at several deaths is solved in a <see cref="SolverProcess"/> from then
/// on. If that process dies while the service lives, the job is to blame. If the service dies again, it is not.
/// </summary>
internal sealed partial class Quarantine(ServiceSettings settings, ServiceLimits limits, ILogger<Quarantine> log)
{
    /// <summary>The first death may be part of a kill that is about to reach the service too.</summary>
    private const int DeathsToBlame = 2;

    public bool Holds(Job job) => job.Crashes >= settings.Limits.MaxCrashes;

    /// <summary>Blocks until the solve stops.</summary>
    public SolveEnd Solve(SolverInput input, Action<Solution> report, CancellationToken stop)
    {
        var earlier = input.Earlier;
        for (int deaths = 1; ; deaths++)
        {
            using var process = Process.Start(Command())!;
            LogStarted(process.Id);
            var end = Converse(process, input with { Earlier = earlier }, solution => report(earlier = solution), stop);
            if (end is not null || stop.IsCancellationRequested)
                return end ?? new(new JobEnding(StopReason.Cancelled, []));
            LogDied(process.Id, process.ExitCode);
            if (deaths == DeathsToBlame)
            {
                return new(new JobEnding(
                    StopReason.Error,
                    [],
                    "The job was run in a process of its own, because the service had died while running it (Limits:MaxCrashes). "
                    + $"That process died twice, at last with exit code {process.ExitCode}, so the job is not started again."));
            }
        }
    }

    /// <summary>Null if the process died. It has exited when this returns.</summary>
    private static SolveEnd? Converse(Process process, SolverInput input, Action<Solution> report, CancellationToken stop)
    {
        // Every solution that it has found is here already, so a stop need not be gentle.
        using var stopping = stop.Register(process.Kill);
        try
        {
            SolverMessages.WriteInput(process.StandardInput.BaseStream, input);
            return SolverMessages.ReadUntilEnd(process.StandardOutput.BaseStream, report);
        }
        catch (IOException)
        {
            return null;
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
            process.StandardInput.BaseStream.Dispose();
            process.StandardOutput.Dispose();
        }
    }

    private ProcessStartInfo Command()
    {
        string assembly = typeof(Quarantine).Assembly.Location;
        string suffix = OperatingSystem.IsWindows() ? ".exe" : "";
        // The shared runtime is in shared/NAME/VERSION below its host. A self-contained service has none, but starts by itself.
        string host = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet" + suffix));
        var start = File.Exists(host)
            ? new ProcessStartInfo(host, [assembly, SolverProcess.Argument])
            : new ProcessStartInfo(assembly[..^".dll".Length] + suffix, [SolverProcess.Argument]);
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        // Where running out of memory kills a whole container, the job must meet a limit of its own first.
        start.Environment["DOTNET_GCHeapHardLimit"] = limits.HeapBytesForOneJob.ToString("X", CultureInfo.InvariantCulture);
        return start;
    }

    [LoggerMessage(LogLevel.Warning, "Running in process {ProcessId}, to tell whether this job makes the service die")]
    private partial void LogStarted(int processId);

    [LoggerMessage(LogLevel.Error, "Process {ProcessId} died with exit code {ExitCode}")]
    private partial void LogDied(int processId, int exitCode);
}
