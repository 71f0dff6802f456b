using System.Diagnostics;
using System.Text;

namespace CoGNeRe.Cli.Tests;

internal sealed record Finished(int ExitCode, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Output);
}

/// <summary>Runs the real executable in a folder of its own.</summary>
public abstract class Shell : IDisposable
{
    /// <summary>The quick way succeeds half the time, for an FP cost of 251. The slow way costs 300 and uses energy.</summary>
    protected const string Errand = """
        {"initial": "dock", "goals": ["desk"], "actions": [
          {"state": "dock", "name": "quick",
           "outcomes": [{"state": "desk", "probability": 0.5}, {"state": "stuck", "probability": 0.5}]},
          {"state": "dock", "name": "slow", "cost": 300, "resources": {"energy": 10},
           "outcomes": [{"state": "desk", "probability": 1}]}]}
        """;

    private readonly ScratchFolder folder = new();

    protected Shell() => Save("errand.json", Errand);

    protected static string Executable => Path.Combine(AppContext.BaseDirectory, "CoGNeRe.Cli.dll");

    public void Dispose()
    {
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected string PathOf(string name) => folder[name];

    protected void Save(string name, string text, Encoding encoding = null) =>
        File.WriteAllText(folder[name], text, encoding ?? new UTF8Encoding(false));

    protected string Load(string name) => File.ReadAllText(folder[name]);

    /// <summary>The words of <paramref name="line"/> are the arguments, followed by <paramref name="more"/>.</summary>
    private protected Task<Finished> Cognere(string line, params string[] more) =>
        Finish(Start("dotnet", [Executable, .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]));

    /// <summary>Sends a signal once the command has written a line to standard error.</summary>
    private protected async Task<Finished> Interrupted(string signal, string line)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Sends signals through Linux's own tools.");
        // A test run that was started in the background ignores SIGINT, and its children would inherit that.
        var process = Start("env", ["--default-signal=INT", "dotnet", Executable, .. line.Split(' ')]);
        await process.StandardError.ReadLineAsync().WaitAsync(Machine.Patience);
        await Machine.RunAsync(new("sh", ["-c", $"kill -{signal} {process.Id}"]));
        return await Finish(process);
    }

    protected Process Start(string program, params string[] arguments) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        WorkingDirectory = folder.Path,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    });

    private protected static async Task<Finished> Finish(Process process)
    {
        using (process)
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            try
            {
                await process.WaitForExitAsync().WaitAsync(Machine.Patience);
            }
            finally
            {
                process.Kill();
            }
            return new(process.ExitCode, await output, await errors);
        }
    }
}
