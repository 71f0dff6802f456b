using System.Text.Json.Nodes;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Api.Hosting;

/// <summary>The warm-up's round on a stored site, so that the first real closure does not wait for code to be compiled.</summary>
internal static class SiteRehearsal
{
    private const string Site = "rehearsal";

    public static async Task RehearseSiteAsync(this Rehearsal rehearsal)
    {
        using var request = new MemoryStream();
        new Warehouse(Aisles: 6, Rows: 6) { Passages = 0 }.Write(request);
        var map = JsonNode.Parse(request.ToArray())!["problem"]!["map"]!.AsObject();
        map.Remove("start", out var start);
        map.Remove("goals", out var goals);
        await rehearsal.CallAsync("putSite", Site, JsonContent.Create(new { map }));

        var mission = JsonContent.Create(new { problem = new { map = new { site = Site, start, goals } } });
        string id = (string)(await rehearsal.CallAsync("submitJob", body: mission, query: "?wait=5"))!["id"]!;
        var question = new { state = new { node = start }, timeLimitSeconds = 5 };
        string? action = (string?)(await rehearsal.CallAsync("getAction", id, JsonContent.Create(question)))!["action"];
        var move = new { from = start, to = action!["move:".Length..], outcome = "arrived", seconds = 1 };
        await rehearsal.CallAsync("postObservations", Site, JsonContent.Create(new { moves = new[] { move } }));
        await rehearsal.CallAsync("putClosures", Site, JsonContent.Create(new { edges = new[] { new { move.from, move.to } } }));
        await rehearsal.CallAsync("getAction", id, JsonContent.Create(question));
        await rehearsal.CallAsync("getEstimates", Site, JsonContent.Create(new { from = start, to = goals }));
        await rehearsal.CallAsync("deleteSite", Site);
    }
}
