using CoGNeRe.Api.Execution.Sites;

namespace CoGNeRe.Api.Execution;

/// <summary>The service's program, started by <see cref="Quarantine"/> to solve one job from its standard input.</summary>
internal static class SolverProcess
{
    public const string Argument = "--solve-one-job";

    public static int Run()
    {
        var (input, output) = (Console.OpenStandardInput(), Console.OpenStandardOutput());
        try
        {
            var (limits, parts, earlier, site) = SolverMessages.ReadInput(input);
            new Thread(() => ExitWithService(input)) { IsBackground = true }.Start();
            var request = RequestReader.Read(parts, limits.Input, SiteLookup.Pinned(site?.Open(limits.Input)));
            var end = SolveEnd.OfSolving(
                request with { Options = limits.Fit(request.Options) with { Threads = 1 } },
                earlier,
                solution => SolverMessages.WriteSolution(output, solution),
                CancellationToken.None);
            SolverMessages.WriteEnd(output, end);
        }
        catch (Exception error)
        {
            SolverMessages.WriteEnd(output, SolveEnd.OfError(error));
        }
        return 0;
    }

    /// <summary>The service sends nothing more, and its end of the pipe closes however it dies.</summary>
    private static void ExitWithService(Stream input)
    {
        input.ReadByte();
        Environment.Exit(1);
    }
}
