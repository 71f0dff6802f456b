namespace CoGNeRe.Api.Tests;

/// <summary>The backup and restore commands of the operations page. The load run also tries them without a pooler.</summary>
public sealed class BackupTests
{
    private readonly BackupDrill drill = new(Folders.Repository);

    [SkippableFact]
    public async Task A_backup_of_SQLite_brings_back_jobs_and_sites()
    {
        Skip.If(Machine.Find("sqlite3") is null, "There is no sqlite3 on the PATH.");
        Assert.Empty(await drill.OfSqliteAsync());
    }

    [SkippableFact]
    public async Task A_backup_through_PgBouncer_brings_back_jobs_and_sites()
    {
        Skip.If(!PgBouncer.IsInstalled || Machine.Find("pg_dump") is null, "It needs PgBouncer, and pg_dump on the PATH.");
        await using var old = await TestStore.CreateAsync(Store.Postgres);
        await using var fresh = await TestStore.CreateAsync(Store.Postgres);
        await using PgBouncer from = await PgBouncer.StartAsync(old.Postgres!), to = await PgBouncer.StartAsync(fresh.Postgres!);
        Assert.Empty(await drill.OfPostgresAsync(from.ConnectionString, to.ConnectionString));
    }
}
