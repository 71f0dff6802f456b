namespace CoGNeRe.Api.Tests;

/// <summary>
/// Reading is bounded by memory. The service is a process of its own, since other tests' garbage would hide growth.
/// </summary>
public sealed class MemoryTests
{
    [Fact]
    public async Task A_request_that_takes_too_much_memory_to_read_gets_413_on_every_route_and_is_logged()
    {
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        await using var service = await store.Process("Cognere:Limits:MaxMemoryMegabytes=8").StartAsync();
        var client = service.Client;
        // Each is under 2 MiB as text.
        string Many(Func<int, string> item) => string.Concat(Enumerable.Range(0, 80_000).Select(item));
        string yaml = "levels:\n  L1:\n    lanes: []\n    vertices:\n" + Many(i => $"    - [{i}, 0, {{}}]\n");
        string ppddl = "(define (domain d) (:predicates (p ?x))) "
            + $"(define (problem p) (:domain d) (:objects {Many(i => $"o{i} ")}) "
            + $"(:init {Many(i => $"(p o{i})")}) (:goal (p o1)))";
        static MultipartFormDataContent Form(string field, string text) => new() { { new StringContent(text), field, "file" } };

        Func<Task<HttpResponseMessage>>[] requests =
        [
            () => client.PostAsync("v1/jobs", Form("problem", ppddl)),
            () => client.PostAsync("v1/validate", Form("problem", ppddl)),
            () => client.PostAsync("v1/evaluate", Form("problem", ppddl)),
            () => client.PutAsync("v1/sites/large", Form("map", yaml)),
            () => client.PostJsonAsync("v1/jobs", Retry().PadRight(9 << 20)),
        ];
        foreach (var send in requests)
            Assert.Contains("MaxMemoryMegabytes", await send().RefusedAsync(HttpStatusCode.RequestEntityTooLarge));
        await Machine.UntilAsync(
            () => Task.FromResult(service.Log.Any(line => line.Contains("MaxMemoryMegabytes"))), "the refusal is logged");
        await client.PostJsonAsync("v1/validate", Corridor(100)).JsonAsync();
    }
}
