using System.Numerics;

namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>
/// A number that is not negative, <c>Mantissa × 2^Exponent</c>, with a mantissa of up to <c>Bits</c> bits. A result has the
/// larger width of its operands, and is rounded towards 0.
/// </summary>
internal readonly record struct WideFloat(BigInteger Mantissa, int Exponent, int Bits)
{
    private const int DoubleBits = 53;

    public bool IsZero => Mantissa.IsZero;

    /// <summary>The least power of 2 above the number.</summary>
    private long Magnitude => Exponent + Mantissa.GetBitLength();

    public static WideFloat Of(double value, int bits)
    {
        int exponent = value == 0 ? 0 : Math.ILogB(value) - DoubleBits;
        return new(new(Math.ScaleB(value, -exponent)), exponent, bits);
    }

    public static WideFloat operator *(WideFloat a, WideFloat b) =>
        Rounded(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent, Math.Max(a.Bits, b.Bits));

    public static WideFloat operator /(WideFloat a, WideFloat b)
    {
        int bits = Math.Max(a.Bits, b.Bits), shift = bits + (int)b.Mantissa.GetBitLength();
        return Rounded((a.Mantissa << shift) / b.Mantissa, a.Exponent - b.Exponent - shift, bits);
    }

    public static WideFloat operator +(WideFloat a, WideFloat b)
    {
        var (x, y, exponent) = Aligned(a, b);
        return Rounded(x + y, exponent, Math.Max(a.Bits, b.Bits));
    }

    public static bool operator <(WideFloat a, WideFloat b) => Aligned(a, b) is var (x, y, _) && x < y;

    public static bool operator >(WideFloat a, WideFloat b) => b < a;

    /// <summary>|a − b|.</summary>
    public static WideFloat Distance(WideFloat a, WideFloat b)
    {
        var (x, y, exponent) = Aligned(a, b);
        return Rounded(BigInteger.Abs(x - y), exponent, Math.Max(a.Bits, b.Bits));
    }

    /// <summary>This number times 2^<paramref name="power"/>.</summary>
    public WideFloat Scaled(int power) => this with { Exponent = Exponent + power };

    public double ToDouble()
    {
        var (mantissa, exponent, _) = Rounded(Mantissa, Exponent, DoubleBits);
        return Math.ScaleB((double)mantissa, exponent);
    }

    private static WideFloat Rounded(BigInteger mantissa, int exponent, int bits)
    {
        int excess = (int)mantissa.GetBitLength() - bits;
        return excess > 0 ? new(mantissa >> excess, exponent + excess, bits) : new(mantissa, exponent, bits);
    }

    /// <summary>Both mantissas over one exponent. A number too small to show beside the other becomes 0.</summary>
    private static (BigInteger A, BigInteger B, int Exponent) Aligned(WideFloat a, WideFloat b)
    {
        int bits = Math.Max(a.Bits, b.Bits);
        if (b.IsZero || (!a.IsZero && a.Magnitude - b.Magnitude > bits))
            return (a.Mantissa, BigInteger.Zero, a.Exponent);
        if (a.IsZero || b.Magnitude - a.Magnitude > bits)
            return (BigInteger.Zero, b.Mantissa, b.Exponent);
        return a.Exponent >= b.Exponent
            ? (a.Mantissa << (a.Exponent - b.Exponent), b.Mantissa, b.Exponent)
            : (a.Mantissa, b.Mantissa << (b.Exponent - a.Exponent), a.Exponent);
    }
}
