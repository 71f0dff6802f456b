using System.Text.Json;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Rig;

/// <summary>Request bodies whose behaviour is known without solving them.</summary>
public static class Problems
{
    /// <summary>One action that succeeds with 1/4, so its policy costs four times the action.</summary>
    public static string Retry(double cost = 1, string name = "retry", string options = "{}") => $$"""
        { "name": {{JsonSerializer.Serialize(name)}}, "options": {{options}},
          "problem": { "explicit": { "initial": "s", "goals": ["g"], "actions": [
            { "state": "s", "name": "try", "cost": {{JsonSerializer.Serialize(cost)}},
              "outcomes": [ { "state": "g", "probability": 0.25 }, { "state": "s", "probability": 0.75 } ] } ] } } }
        """;

    /// <summary>
    /// A corridor in which a step costs 1 and succeeds with 1/2, or costs 3 and is sure. The best policy takes the cheap step, at
    /// twice the length in all.
    /// </summary>
    public static string Corridor(int length) => JsonSerializer.Serialize(new
    {
        problem = new
        {
            @explicit = new
            {
                initial = "0",
                goals = new[] { $"{length}" },
                actions = Enumerable.Range(0, length).SelectMany(at => new[] { Step(at, "hop", 1, 0.5), Step(at, "walk", 3, 1) }),
            },
        },
    });

    /// <summary>A job that has a policy at once, then better ones, and far too many states for a proof.</summary>
    /// <param name="options">Fields of the options.</param>
    public static string Endless(string options = "\"timeLimitSeconds\": 600") =>
        Ppddl(EndlessText(seed: 1), options);

    public static string EndlessText(int seed) => Blocksworld.Exploding(16, seed);

    /// <summary>A request with a priority added.</summary>
    public static string WithPriority(this string request, int priority) =>
        $"{{ \"priority\": {priority}, {request.TrimStart()[1..]}";

    /// <summary>
    /// A ring of lamps, where trying to light one may put another out. It has a policy at once, and soon fills any memory.
    /// </summary>
    /// <param name="options">Fields of the options.</param>
    public static string Hungry(string options)
    {
        const int Lamps = 30;
        static string ForEach(Func<int, string> text) => string.Join(' ', Enumerable.Range(0, Lamps).Select(text));
        string ppddl = $"""
            (define (domain lamps) (:predicates (lit ?l) (next ?l ?m))
              (:action light :parameters (?l ?m) :precondition (next ?l ?m)
                :effect (probabilistic 0.9 (lit ?l) 0.1 (not (lit ?m)))))
            (define (problem ring) (:domain lamps) (:objects {ForEach(i => $"l{i}")})
              (:init {ForEach(i => $"(next l{i} l{(i + 7) % Lamps}) (next l{i} l{(i + 11) % Lamps})")})
              (:goal (and {ForEach(i => $"(lit l{i})")})))
            """;
        return Ppddl(ppddl, options);
    }

    private static string Ppddl(string text, string options) => $$"""
        { "options": { "threads": 1, "snapshotIntervalSeconds": 0.02, {{options}} },
          "problem": { "ppddl": { "problem": {{JsonSerializer.Serialize(text)}} } } }
        """;

    private static object Step(int at, string name, double cost, double success) => new
    {
        state = $"{at}",
        name,
        cost,
        outcomes =
            new[] { new { state = $"{at + 1}", probability = success }, new { state = $"{at}", probability = 1 - success } },
    };
}
