using System.CommandLine;
using CoGNeRe.Api;

namespace CoGNeRe.Cli;

/// <summary><c>cognere serve</c>: the HTTP service, which reads its own settings.</summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        var settings = new Argument<string[]>("settings")
        {
            Description = "ASP.NET Core settings, such as --urls http://127.0.0.1:8080 --Cognere:Workers=4.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var command = new Command("serve", "Run the HTTP service, by default on http://127.0.0.1:5080.") { settings };
        command.SetAction((parsed, _) => ServiceHost.RunAsync(parsed.GetValue(settings) ?? []));
        return command;
    }
}
