using CoGNeRe.Api.Execution;

namespace CoGNeRe.Api;

internal sealed class Program
{
    private static async Task<int> Main(string[] args) =>
        args is [SolverProcess.Argument] ? SolverProcess.Run() : await ServiceHost.RunAsync(args);
}
