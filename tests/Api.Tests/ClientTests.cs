namespace CoGNeRe.Api.Tests;

public sealed class ClientTests
{
    [SkippableFact]
    public async Task A_generated_client_and_an_EventSource_that_reconnects_both_work()
    {
        Skip.IfNot(StandardClients.AreInstalled(Folders.Repository), StandardClients.Missing);
        await using var service = await TestService.StartAsync();
        Assert.Contains("EventSource reconnected", await StandardClients.RunAsync(Folders.Repository, service.Address));
    }
}
