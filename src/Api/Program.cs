namespace CoGNeRe.Api;

internal sealed class Program
{
    private static Task<int> Main(string[] args) => ServiceHost.RunAsync(args);
}
