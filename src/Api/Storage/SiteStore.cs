namespace CoGNeRe.Api.Storage;

/// <summary>Lends the tables of sites for one read or one transaction.</summary>
internal sealed class SiteStore(Database database)
{
    public Task<T> ReadAsync<T>(Func<SiteTables, ValueTask<T>> work) =>
        database.ReadAsync(session => work(new(session, database.Now)));

    /// <summary>
    /// The work must report a refusal by its result: on SQLite an exception also fails the writes that share its commit.
    /// </summary>
    public Task<T> WriteAsync<T>(Func<SiteTables, ValueTask<T>> work) =>
        database.WriteAsync(session => work(new(session, database.Now)));

    /// <inheritdoc cref="Database.RequireRoomAsync"/>
    public Task RequireRoomAsync(long bytes) => database.RequireRoomAsync(bytes);
}
