using System.CommandLine;
using CoGNeRe.Cli.Comparing;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Cli;

/// <summary><c>cognere validate</c>: reads and grounds a request without solving it.</summary>
internal static class ValidateCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print the warnings and sizes as JSON." };
        var command = new Command("validate", "Check a problem and its settings, and print its sizes.") { json };
        var arguments = new RequestArguments(command);
        command.SetAction(parsed => (int)Run(arguments.Read(parsed), parsed.GetValue(json)));
        return command;
    }

    private static ExitCode Run(PlanningRequest request, bool asJson)
    {
        var problem = request.Problem;
        Words.Warn(request.Warnings);
        List<(string Name, object? Value)> facts =
        [
            ("objective", JsonEnum.Name(request.Objective)),
            ("costs", problem.Costs is { } costs ? JsonEnum.Name(costs) : null),
        ];
        try
        {
            var sizes = problem.Prepare(request.Options.MakeBudget(CancellationToken.None));
            facts.AddRange(sizes.Select(size => (size.Key, (object?)size.Value)));
        }
        catch (BudgetException stop)
        {
            string limit = stop.What == Exhausted.Time ? "--time-limit" : "--memory-limit";
            Words.Tell(stop.Detail ?? $"The files read well, but the problem could not be prepared within {limit}.");
            return ExitCode.LimitWithoutResult;
        }
        if (asJson)
            Output.Json(facts.Prepend(("warnings", request.Warnings)).ToDictionary());
        else
            Output.Table([("valid", "yes"), .. facts]);
        return ExitCode.Success;
    }
}
