namespace Sweep.Kernels.Sampling;

/// <summary>
/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011): 128 random bits as a function of a key and a counter. Only the low 32
/// bits of each word count, going in and coming out, so nothing need be masked between rounds.
/// </summary>
internal static class Philox
{
    private const int Rounds = 10;
    private const ulong FirstMultiplier = 0xD2511F53, SecondMultiplier = 0xCD9E8D57;

    // The key's steps are the fractional parts of the golden ratio and of √3.
    private const ulong FirstStep = 0x9E3779B9, SecondStep = 0xBB67AE85;

    public static Word[] Block((Word First, Word Second) key, Word[] counter)
    {
        var x = counter;
        for (var round = 0UL; round < Rounds; round++)
        {
            Word first = Word.MultiplyLow(x[0], FirstMultiplier), second = Word.MultiplyLow(x[2], SecondMultiplier);
            x =
            [
                (second >> 32) ^ (x[1] ^ (key.First + round * FirstStep)), second,
                (first >> 32) ^ (x[3] ^ (key.Second + round * SecondStep)), first,
            ];
        }
        return x;
    }
}
