using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace CoGNeRe.Rig;

/// <summary>The service as a process of its own, which can be killed and started again on the same port.</summary>
public sealed class ServiceProcess : IAsyncDisposable
{
    private readonly ProcessStartInfo start;
    private readonly ConcurrentQueue<string> log = new();
    private Process? process;

    /// <param name="start">A command that takes the service's settings as further arguments.</param>
    public ServiceProcess(ProcessStartInfo start)
    {
        this.start = start;
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        if (!start.ArgumentList.Contains("--urls"))
            start.ArgumentList.Add($"--urls={Address}");
        Client = ServiceClient.For(Address);
    }

    /// <summary>The service that was built with the calling program.</summary>
    public ServiceProcess(params string[] settings)
        : this(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "CoGNeRe.Api.dll"), .. settings]))
    {
    }

    public Uri Address { get; } = new($"http://127.0.0.1:{Machine.FreePort()}");

    public HttpClient Client { get; }

    public IDictionary<string, string?> Environment => start.Environment;

    /// <summary>What all its runs have printed.</summary>
    public IReadOnlyCollection<string> Log => log;

    public double Megabytes => Measure(running => running.WorkingSet64);

    public double PeakMegabytes => Measure(running => running.PeakWorkingSet64);

    public TimeSpan ProcessorTime => process!.TotalProcessorTime;

    public void Launch()
    {
        process?.Dispose();
        process = Process.Start(start)!;
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public async Task<ServiceProcess> StartAsync()
    {
        Launch();
        await Machine.UntilAsync(IsReadyAsync, "the service is ready");
        return this;
    }

    /// <summary>SIGKILL.</summary>
    public async Task KillAsync()
    {
        process!.Kill();
        await ExitAsync();
    }

    /// <summary>Sends a signal such as TERM, STOP or CONT.</summary>
    public Task SignalAsync(string signal) =>
        Machine.RunAsync(new("sh", ["-c", $"kill -{signal} {process!.Id.ToString(CultureInfo.InvariantCulture)}"]));

    public async Task<int> ExitAsync()
    {
        await process!.WaitForExitAsync().WaitAsync(Machine.Patience);
        return process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        if (process is not null)
            await KillAsync();
        process?.Dispose();
        Client.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
            log.Enqueue(line.Data);
    }

    private double Measure(Func<Process, long> bytes)
    {
        process!.Refresh();
        return bytes(process) / (double)(1 << 20);
    }

    private async Task<bool> IsReadyAsync()
    {
        if (process!.HasExited)
        {
            throw new InvalidOperationException(
                $"The service exited with {await ExitAsync()}:\n{string.Join('\n', log.TakeLast(50))}");
        }
        try
        {
            using var response = await Client.GetAsync("health/ready");
            return response.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
