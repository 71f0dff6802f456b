using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace CoGNeRe.Api.Storage;

/// <summary>
/// The stored form of a policy. Every name is spelt once and then referred to by number, so an atom takes a byte or two.
/// <code>
/// policy = version merged count rule*
/// rule   = (0 name | 1 names | 2 name names names) count (name probability?)*    an explicit, PPDDL or map state
/// names  = count name*
/// name   = 0 (none) | 1 count UTF-8 (a new name, numbered from 2) | its number
/// </code>
/// Numbers are unsigned LEB128. A probability is a little-endian double, and a rule with one choice has none.
/// </summary>
internal static class PolicyCodec
{
    private const int Version = 1;
    private const int NoName = 0, NewName = 1, FirstNumber = 2;
    private const int Named = 0, Atoms = 1, OnMap = 2;

    public static byte[] Encode(Policy policy)
    {
        var writer = new Writer();
        writer.Number(Version);
        writer.Number(policy.Merged ? 1 : 0);
        writer.Number(policy.Rules.Count);
        foreach (var rule in policy.Rules)
        {
            writer.State(rule.State);
            writer.Number(rule.Choices.Count);
            for (int i = 0; i < rule.Choices.Count; i++)
            {
                writer.Name(rule.Choices[i].Action);
                if (rule.Choices.Count > 1)
                    writer.Probability(rule.Choices[i].Probability);
            }
        }
        return writer.ToArray();
    }

    public static Policy Decode(byte[] content)
    {
        var reader = new Reader(content);
        if (reader.Number() is var version and not Version)
            throw new InvalidDataException($"A stored policy has format {version}, which this version cannot read.");
        bool merged = reader.Number() == 1;
        var rules = new PolicyRule[reader.Number()];
        for (int r = 0; r < rules.Length; r++)
        {
            var state = reader.State();
            var choices = new PolicyChoice[reader.Number()];
            for (int i = 0; i < choices.Length; i++)
                choices[i] = new(reader.Name(), choices.Length > 1 ? reader.Probability() : 1);
            rules[r] = new(state, choices);
        }
        return new(rules, merged);
    }

    private sealed class Writer
    {
        private readonly ArrayBufferWriter<byte> output = new();
        private readonly Dictionary<string, int> numbers = [];

        public byte[] ToArray() => output.WrittenSpan.ToArray();

        public void State(StateDescription state)
        {
            switch (state)
            {
                case NamedState named:
                    Number(Named);
                    Name(named.Name);
                    break;
                case AtomState atoms:
                    Number(Atoms);
                    Names(atoms.Atoms);
                    break;
                case MapState place:
                    Number(OnMap);
                    Name(place.Node);
                    Names(place.Open);
                    Names(place.Blocked);
                    break;
                default:
                    throw new NotSupportedException($"{state.GetType().Name} has no stored form.");
            }
        }

        public void Number(int value)
        {
            var bytes = output.GetSpan(5);
            int length = 0;
            for (; value >= 0x80; value >>= 7)
                bytes[length++] = (byte)(value | 0x80);
            bytes[length] = (byte)value;
            output.Advance(length + 1);
        }

        public void Probability(double value)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(output.GetSpan(sizeof(double)), value);
            output.Advance(sizeof(double));
        }

        public void Name(string? name)
        {
            if (name is null)
            {
                Number(NoName);
                return;
            }
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, name, out bool known);
            if (known)
            {
                Number(number);
                return;
            }
            number = FirstNumber + numbers.Count - 1;
            Number(NewName);
            Number(Encoding.UTF8.GetByteCount(name));
            Encoding.UTF8.GetBytes(name, output);
        }

        private void Names(IReadOnlyList<string> names)
        {
            int count = names.Count;
            Number(count);
            for (int i = 0; i < count; i++)
                Name(names[i]);
        }
    }

    private sealed class Reader(byte[] content)
    {
        private readonly List<string> names = [];
        private int position;

        public StateDescription State() => Number() switch
        {
            Named => new NamedState(Name()!),
            Atoms => new AtomState(Names()),
            OnMap => new MapState(Name(), Names(), Names()),
            var kind => throw new InvalidDataException($"A stored policy has a state of unknown kind {kind}."),
        };

        public int Number()
        {
            for (int value = 0, shift = 0; ; shift += 7)
            {
                byte next = content[position++];
                value |= (next & 0x7F) << shift;
                if (next < 0x80)
                    return value;
            }
        }

        public double Probability() => BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));

        public string? Name()
        {
            int number = Number();
            if (number != NewName)
                return number == NoName ? null : names[number - FirstNumber];
            names.Add(Encoding.UTF8.GetString(Take(Number())));
            return names[^1];
        }

        private string[] Names()
        {
            int count = Number();
            string[] list = count == 0 ? [] : new string[count];
            for (int i = 0; i < count; i++)
                list[i] = Name()!;
            return list;
        }

        private ReadOnlySpan<byte> Take(int length) => content.AsSpan((position += length) - length, length);
    }
}
