using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Input;

/// <summary>
/// Reads users' JSON in one pass, allocating nothing but the strings that it is asked for. It forgives what has one
/// meaning (comments, trailing commas, numbers in quotes, integers as names, letter case, null for a field left out)
/// and refuses the rest with its path, line and column. Each method reads the value that the cursor is on, and leaves
/// the cursor on that value's last token.
/// </summary>
internal ref struct JsonCursor
{
    private readonly ReadOnlySpan<byte> utf8;
    private readonly string? fileName;
    private readonly string root;
    private readonly InputLimits limits;
    private Utf8JsonReader reader;
    private char[] buffer = new char[64];

    /// <param name="utf8">Text from <see cref="JsonText.Clean"/>.</param>
    /// <param name="fileName">The file that errors name, if it was one.</param>
    /// <param name="limits">The limits to enforce.</param>
    /// <param name="root">The path that errors give the outermost value.</param>
    public JsonCursor(ReadOnlySpan<byte> utf8, string? fileName, InputLimits limits, string root = "")
    {
        this.utf8 = utf8;
        this.fileName = fileName;
        this.root = root;
        this.limits = limits;
        reader = new(utf8, JsonText.ReaderOptions(limits));
        Advance();
    }

    public JsonTokenType Token => reader.TokenType;

    public int Offset => (int)reader.TokenStartIndex;

    public readonly InputLimits Limits => limits;

    /// <summary>Reads the text again up to here, so it is for occasional use.</summary>
    public string Path => JsonPlace.Path(utf8, Offset, root, JsonText.ReaderOptions(limits));

    private readonly string TooDeep => $"The JSON is nested deeper than {limits.MaxNestingDepth} levels.";

    /// <summary>Refuses anything after the outermost value.</summary>
    public void End() => Advance();

    public JsonObjectScope BeginObject(JsonFields fields) =>
        Token == JsonTokenType.StartObject
            ? new(fields, Offset)
            : throw Expected($"an object with {string.Join(", ", fields.Names)}");

    /// <summary>
    /// Moves to the value of the next field that is not null, and gives the field's name as the scope spells it.
    /// </summary>
    public bool NextField(scoped ref JsonObjectScope scope, out string field)
    {
        while (Advance() == JsonTokenType.PropertyName)
        {
            int index = IndexOfField(scope.Fields);
            field = scope.Fields.Names[index];
            if ((scope.Seen & (1u << index)) != 0)
                throw Fault($"The field '{field}' is given twice.");
            scope.Seen |= 1u << index;
            if (Advance() != JsonTokenType.Null)
            {
                scope.Given |= 1u << index;
                return true;
            }
        }
        field = "";
        uint missing = scope.Fields.RequiredMask & ~scope.Given;
        if (missing != 0)
            throw Fault(scope.Start, $"The field '{scope.Fields.Names[BitOperations.TrailingZeroCount(missing)]}' is missing.");
        return false;
    }

    /// <summary>Starts on an object whose keys are the user's own names.</summary>
    public void BeginDictionary(string what)
    {
        if (Token != JsonTokenType.StartObject)
            throw Expected(what);
    }

    /// <summary>Moves to the next value of a dictionary. The key is valid until more text is read.</summary>
    public bool NextKey(out ReadOnlySpan<char> key)
    {
        key = default;
        if (Advance() != JsonTokenType.PropertyName)
            return false;
        key = Characters();
        Advance();
        return true;
    }

    public void BeginList(string of)
    {
        if (Token != JsonTokenType.StartArray)
            throw Expected($"a list of {of}");
    }

    public bool NextItem() => Advance() != JsonTokenType.EndArray;

    /// <summary>Passes over a value, and gives its text.</summary>
    public ReadOnlySpan<byte> Skip()
    {
        var (start, depth) = (Offset, reader.CurrentDepth);
        if (Token is JsonTokenType.StartObject or JsonTokenType.StartArray)
        {
            do
                Advance();
            while (reader.CurrentDepth > depth);
        }
        return utf8[start..(int)reader.BytesConsumed];
    }

    public string Text() => Token == JsonTokenType.String ? Characters().ToString() : throw Expected("text in quotes");

    /// <summary>Text, a number, true or false, as it was written. The span is valid until more text is read.</summary>
    public ReadOnlySpan<char> Scalar()
    {
        if (Token == JsonTokenType.String)
            return Characters();
        var text = Room(reader.ValueSpan.Length);
        return text[..Encoding.UTF8.GetChars(reader.ValueSpan, text)];
    }

    /// <summary>Text or an integer. The span is valid until more text is read.</summary>
    public ReadOnlySpan<char> Name()
    {
        if (Token == JsonTokenType.String)
            return Characters();
        // Data frames write the integers of a column with gaps as 7.0.
        var digits = Scalar() is [.. var whole, '.', '0'] ? whole : Scalar();
        return Token == JsonTokenType.Number && !digits.ContainsAny(".eE")
            ? digits
            : throw Expected("a name: text in quotes, or an integer");
    }

    /// <summary>A list of names, or one name alone.</summary>
    public List<string> Names()
    {
        if (Token != JsonTokenType.StartArray)
            return [Name().ToString()];
        var names = new List<string>();
        while (NextItem())
            names.Add(Name().ToString());
        return names;
    }

    /// <summary>A finite number.</summary>
    public double Number()
    {
        if (Token == JsonTokenType.Number)
        {
            return reader.TryGetDouble(out double number) && double.IsFinite(number)
                ? number + 0.0
                : throw Expected("a finite number");
        }

        if (Token != JsonTokenType.String)
            throw Expected("a number");
        var text = Characters().Trim();
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double quoted) && double.IsFinite(quoted))
            return quoted + 0.0;
        throw Expected(text.Contains(',') ? "a number with a decimal point and no comma" : "a finite number, such as 0.25");
    }

    public double Number(NumberRange range) =>
        Number() is var value && range.Holds(value) ? value : throw Fault($"It {range.Complaint(value)}");

    public int Integer() => Number() is var value && double.IsInteger(value) && value is >= int.MinValue and <= int.MaxValue
        ? (int)value
        : throw Expected($"an integer from {int.MinValue} to {int.MaxValue}");

    public bool Boolean() => Token switch
    {
        JsonTokenType.True => true,
        JsonTokenType.False => false,
        JsonTokenType.String when bool.TryParse(Characters(), out bool quoted) => quoted,
        _ => throw Expected("true or false"),
    };

    public T OneOf<T>()
        where T : struct, Enum
    {
        string[] names = JsonEnum.Names<T>();
        if (Token != JsonTokenType.String)
            throw Expected($"one of {string.Join(", ", names)}");
        return Enum.GetValues<T>()[IndexIn(names, "value")];
    }

    /// <summary>An object from the user's own names to amounts.</summary>
    public Dictionary<string, double> Amounts()
    {
        var amounts = new Dictionary<string, double>();
        BeginDictionary("""an object such as {"energy": 2}""");
        while (NextKey(out var key))
        {
            string name = key.ToString();
            if (!amounts.TryAdd(name, Number(NumberRange.Amount)))
                throw Fault($"{Quote(name)} is given twice.");
        }
        return amounts;
    }

    public InputException Fault(string message) => Fault(Offset, message);

    public readonly InputException Fault(int offset, string message)
    {
        // Whatever else is wrong with a text that is past the limit, the limit is what its sender needs to hear of.
        if (JsonText.FindExcessNesting(utf8, limits) is { } tooDeep)
            (offset, message) = (tooDeep, TooDeep);
        var (line, column) = JsonPlace.LineAndColumn(utf8, offset);
        string place = $"{(fileName is null ? "" : $"{Quote(fileName)}, ")}line {line}, column {column}";
        string path = JsonPlace.Path(utf8, offset, root, JsonText.ReaderOptions(limits));
        return new(path.Length > 0 ? $"{path} ({place}): {message}" : $"JSON ({place}): {message}");
    }

    public InputException Expected(string what)
    {
        string found = Token switch
        {
            JsonTokenType.StartObject => "an object",
            JsonTokenType.StartArray => "a list",
            JsonTokenType.String => $"the text {Quote(Scalar().ToString())}",
            _ => Quote(Scalar().ToString())[1..^1],
        };
        return Fault($"Expected {what}, but found {found}.");
    }

    private JsonTokenType Advance()
    {
        limits.Meter?.Tick();
        try
        {
            reader.Read();
        }
        catch (JsonException fault)
        {
            int offset = JsonPlace.OffsetOf(fault, utf8);
            throw Fault(offset, JsonPlace.Explain(fault, utf8, offset));
        }
        if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray
            && reader.CurrentDepth >= limits.MaxNestingDepth)
        {
            throw Fault(TooDeep);
        }

        return reader.TokenType;
    }

    private int IndexOfField(JsonFields fields)
    {
        var name = reader.ValueSpan;
        for (int i = 0; i < fields.Utf8Names.Length; i++)
        {
            if (name.SequenceEqual(fields.Utf8Names[i]))
                return i;
        }
        return IndexIn(fields.Names, "field");
    }

    private int IndexIn(string[] names, string kind)
    {
        var text = Characters().Trim();
        for (int i = 0; i < names.Length; i++)
        {
            if (text.Equals(names[i], StringComparison.OrdinalIgnoreCase))
                return i;
        }
        string unknown = text.ToString();
        var longer = names.Where(name => unknown.Length > 2 && name.Contains(unknown, StringComparison.OrdinalIgnoreCase));
        string nearest = longer.FirstOrDefault() is { } whole ? $" Did you mean '{whole}'?" : Suggest(unknown, names);
        throw Fault($"Unknown {kind} {Quote(unknown)}.{nearest} The known {kind}s are {string.Join(", ", names)}.");
    }

    private ReadOnlySpan<char> Characters()
    {
        var text = Room(reader.ValueSpan.Length);
        try
        {
            return text[..reader.CopyString(text)];
        }
        catch (InvalidOperationException)
        {
            throw Fault("This text is not valid Unicode: it has half of a surrogate pair, or broken UTF-8.");
        }
    }

    private Span<char> Room(int length)
    {
        if (length > buffer.Length)
            buffer = new char[Math.Max(length, 2 * buffer.Length)];
        return buffer.AsSpan();
    }
}
