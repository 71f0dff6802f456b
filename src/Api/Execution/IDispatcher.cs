namespace CoGNeRe.Api.Execution;

/// <summary>Hands stored jobs to workers: threads of this process, or those of any node through Hangfire.</summary>
internal interface IDispatcher
{
    /// <summary>Called once the database is open, before the first request.</summary>
    Task PrepareAsync();

    /// <summary>Called once the service listens, so that a start which fails has touched no job.</summary>
    void StartWorkers();

    /// <summary>Waits for the workers to hand their jobs back.</summary>
    Task StopWorkersAsync(CancellationToken patience);

    /// <summary>Sees to it that a job which has just been stored gets run. Never throws.</summary>
    Task DispatchAsync(string id, CheckedRequest request);

    /// <summary>Asks whichever worker runs the job to stop.</summary>
    Task StopAsync(string id);
}
