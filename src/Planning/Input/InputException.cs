namespace CoGNeRe.Planning;

/// <summary>
/// A fault in what the user sent. The message names the cause and the place: a JSON path, or a file, line and column.
/// </summary>
/// <param name="message">The cause and the place.</param>
public sealed class InputException(string message) : Exception(message);
