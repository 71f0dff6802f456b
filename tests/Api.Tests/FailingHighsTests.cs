using System.Diagnostics;
using System.Runtime.InteropServices;

namespace CoGNeRe.Api.Tests;

/// <summary>
/// The service with a HiGHS that fails on all but tiny models, put beside the program as a user's own build would be.
/// </summary>
public sealed class FailingHighsTests
{
    /// <summary>Every other function comes from the real library, which this one is linked to.</summary>
    private const string Wrapper = """
        #include <dlfcn.h>
        int Highs_getNumCol(void *highs);
        int Highs_run(void *highs) {
          int (*run)(void *) = (int (*)(void *))dlsym(dlopen("libhighs.so.1", RTLD_NOW), "Highs_run");
          return Highs_getNumCol(highs) > 20 ? -1 : run(highs);
        }
        """;

    [SkippableFact]
    public async Task A_failed_linear_program_shows_on_the_job_in_the_log_and_in_the_metrics()
    {
        Skip.If(!OperatingSystem.IsLinux() || Machine.Find("cc") is null, "It needs Linux and a C compiler.");
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        string program = await InstallAsync(Path.Combine(store.Directory, "program"));
        await using var service = new ServiceProcess(new ProcessStartInfo(
            "dotnet", [program, $"--Cognere:DataDirectory={store.Directory}", "--Cognere:WarmUpSeconds=0"]));
        var client = (await service.StartAsync()).Client;

        var (small, large) = (await client.SolveAsync(Retry()), await client.SolveAsync(Corridor(50)));

        Assert.Empty(small["warnings"]!.AsArray());
        Assert.Equal("optimal", large.Text("stopReason"));
        Assert.Contains("HiGHS failed on 1 of", (string)Assert.Single(large["warnings"]!.AsArray()));
        Assert.Equal(1, (int)large["best"]!["stats"]!["lpFailures"]!);
        Assert.Matches(@"(?m)^cognere_lp_failures_total\{[^}]*\} 1\b", await client.GetStringAsync("metrics"));
        await Machine.UntilAsync(
            () => Task.FromResult(service.Log.Any(line => line.Contains("HiGHS failed"))), "the failure is logged");
    }

    /// <summary>Copies the service into a folder of its own, builds the wrapper there, and returns the program's path.</summary>
    private static async Task<string> InstallAsync(string folder)
    {
        string native = Path.Combine(
            AppContext.BaseDirectory, "runtimes", $"linux-{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant(), "native");
        Directory.CreateDirectory(folder);
        Directory.CreateSymbolicLink(Path.Combine(folder, "runtimes"), Path.Combine(AppContext.BaseDirectory, "runtimes"));
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        await File.WriteAllTextAsync(Path.Combine(folder, "wrapper.c"), Wrapper);
        await Machine.RunAsync(new("cc",
            ["-shared", "-fPIC", "-o", "libhighs.so", "wrapper.c", $"-L{native}", $"-Wl,-rpath,{native}", "-l:libhighs.so.1",
                "-ldl"])
        { WorkingDirectory = folder });
        return Path.Combine(folder, "CoGNeRe.Api.dll");
    }
}
