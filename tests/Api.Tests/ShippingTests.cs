using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace CoGNeRe.Api.Tests;

/// <summary>What users install, built from a copy of the sources and used far from the checkout.</summary>
public sealed class ShippingTests : IDisposable
{
    private const string Slow = "It builds the product again, which takes a minute or two: set COGNERE_TEST_SHIPPING=1.";

    private static readonly bool Wanted = Environment.GetEnvironmentVariable("COGNERE_TEST_SHIPPING") == "1";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task The_Dockerfiles_own_commands_publish_start_and_probe_the_service()
    {
        Skip.IfNot(Wanted && OperatingSystem.IsLinux(), Slow);
        // The image's folders become scratch folders. Each instruction that does something is then carried out as it is written.
        string[] lines = [.. File.ReadLines(Path.Combine(Folders.Repository, "docker", "Dockerfile"))
            .Select(line => line.Replace(" /app", " " + folder["app"]).Replace("\"/app", "\"" + folder["app"])
                .Replace("/data", folder["data"]))];
        IEnumerable<string> Arguments(string instruction) =>
            lines.Where(line => line.StartsWith(instruction + " ", StringComparison.Ordinal))
                .Select(line => line[(instruction.Length + 1)..]);
        string source = Directory.CreateDirectory(folder["source"]).FullName;
        foreach (string[] words in lines.Select(line => line.Split(' ')))
        {
            if (words is ["COPY", .. var origins, var target] && !origins[0].StartsWith("--from", StringComparison.Ordinal))
            {
                foreach (string origin in origins)
                    Copy(origin, Path.Combine(source, target.EndsWith('/') ? target + origin : target));
            }
            else if (words is ["RUN", .. var command])
            {
                string architecture = RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "arm64" : "amd64";
                await RunAsync(source, "sh", "-c", $"TARGETARCH={architecture}; {string.Join(' ', command)}");
            }
        }
        Directory.Delete(source, recursive: true);
        using (var assembly = new System.Reflection.PortableExecutable.PEReader(File.OpenRead(folder["app/CoGNeRe.Api.dll"])))
            Assert.True(assembly.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0, "It is not compiled ahead of time.");

        Assert.Contains("Hangfire", await File.ReadAllTextAsync(folder["app/THIRD-PARTY-NOTICES.txt"]));

        ProcessStartInfo InImage(string json)
        {
            string[] words = JsonSerializer.Deserialize<string[]>(json[json.IndexOf('[')..])!;
            var start = new ProcessStartInfo(words[0], words[1..]) { WorkingDirectory = "/" };
            foreach (string[] variable in Arguments("ENV").Select(setting => setting.Split('=')))
                start.Environment[variable[0]] = variable[1];
            return start;
        }
        // On loopback, where the image would listen on every address.
        await using var service = new ServiceProcess(InImage(Arguments("ENTRYPOINT").Single()));
        service.Environment["Cognere__ApiKeys"] = "key";
        service.Client.DefaultRequestHeaders.Authorization = new("Bearer", "key");
        var probe = InImage(Arguments("HEALTHCHECK").Single());
        probe.Environment["ASPNETCORE_HTTP_PORTS"] = $"{service.Address.Port}";

        await service.StartAsync();
        await Machine.RunAsync(probe);
        await AssertServesAsync(service.Client);
        await service.SignalAsync("TERM");
        Assert.Equal(0, await service.ExitAsync());
        await Assert.ThrowsAsync<InvalidOperationException>(() => Machine.RunAsync(probe));
        Assert.True(File.Exists(folder["data/cognere.db"]));
        Assert.All(service.Log, line => Assert.NotNull(JsonNode.Parse(line)!["@t"]));
        Assert.NotEqual(0, int.Parse(Arguments("USER").Single(), null));
    }

    [SkippableFact]
    public async Task From_a_local_feed_the_tool_solves_and_serves_and_a_new_project_solves_through_the_library()
    {
        Skip.IfNot(Wanted, Slow);
        foreach (string part in "src examples global.json Directory.Build.props Directory.Packages.props LICENSE".Split())
            Copy(part, folder["source/" + part]);
        foreach (string project in new[] { "Cli", "Planning", "Solvers" })
        {
            await RunAsync(
                folder["source"], "dotnet", "pack", $"src/{project}", "--output", folder["feed"], "-p:RunAnalyzers=false");
        }

        Directory.Delete(folder["source"], recursive: true);

        await RunAsync(
            folder.Path, "dotnet", "tool", "install", "cognere", "--tool-path", folder["tools"], "--source", folder["feed"]);
        // The second is what lets the service run a job in a process of its own.
        foreach (string file in new[] { "THIRD-PARTY-NOTICES.txt", "CoGNeRe.Api.runtimeconfig.json" })
            Assert.NotEmpty(Directory.GetFiles(folder["tools"], file, SearchOption.AllDirectories));
        await File.WriteAllTextAsync(folder["retry.json"], Retry());
        string solved = await RunAsync(folder.Path, folder["tools/cognere"], "solve", "retry.json", "--json");
        Assert.Equal(4, JsonNode.Parse(solved)!.FpCost(), 1e-9);
        var serve = new ProcessStartInfo(folder["tools/cognere"], ["serve", $"--Cognere:DataDirectory={folder["data"]}"]);
        await using (var service = new ServiceProcess(serve))
            await AssertServesAsync((await service.StartAsync()).Client);

        string version = typeof(ServiceHost).Assembly.GetName().Version!.ToString(3);
        Directory.CreateDirectory(folder["user"]);
        await File.WriteAllTextAsync(folder["user/User.csproj"], $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <RestoreAdditionalProjectSources>{folder["feed"]}</RestoreAdditionalProjectSources>
                <RestorePackagesPath>{folder["packages"]}</RestorePackagesPath>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="CoGNeRe.Solvers" Version="[{version}]" />
              </ItemGroup>
            </Project>
            """);
        await File.WriteAllTextAsync(folder["user/Program.cs"], """
            using CoGNeRe.Solvers;
            var result = Planner.Solve(RequestReader.Read(System.IO.File.ReadAllText(args[0])));
            var best = result.Best.Snapshot;
            System.Console.WriteLine($"{result.StopReason} {best.FpCost:0} {best.Stats.LpSeconds > 0}");
            """);
        await File.WriteAllTextAsync(folder["lp.json"], Retry(options: """{ "algorithm": "dualLp" }"""));
        Assert.EndsWith("Optimal 4 True", (await RunAsync(folder["user"], "dotnet", "run", "--", folder["lp.json"])).Trim());
    }

    private static async Task AssertServesAsync(HttpClient client)
    {
        Assert.Equal(4, (await client.SolveAsync(Retry())).FpCost(), 1e-9);
        foreach (string page in new[] { "", "swagger/index.html", "openapi/v1.json" })
            Assert.Equal(HttpStatusCode.OK, (await client.GetAsync(page)).StatusCode);
    }

    /// <summary>With no build server, which would outlive the test and keep its output open.</summary>
    private static Task<string> RunAsync(string directory, string program, params string[] arguments) =>
        Machine.RunAsync(new(program, arguments)
        {
            WorkingDirectory = directory,
            Environment = { ["MSBUILDDISABLENODEREUSE"] = "1", ["UseSharedCompilation"] = "false" },
        });

    private static void Copy(string origin, string target)
    {
        string path = Path.Combine(Folders.Repository, origin);
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        if (!Directory.Exists(path))
        {
            File.Copy(path, target);
            return;
        }
        foreach (string name in Directory.GetFileSystemEntries(path).Select(Path.GetFileName).Except(["bin", "obj"]))
            Copy(Path.Combine(origin, name), Path.Combine(target, name));
    }
}
