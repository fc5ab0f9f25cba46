using System.Collections.Immutable;
using System.IO.Compression;
using System.Text.Json;

namespace V2GService.Infrastructure.Storage;

/// <summary>
/// The stored form of documents and schedules: one byte for the format, then Brotli. A document is JSON. A schedule is
/// little-endian binary with each vehicle's powers over its own stay only, and every bit of each, so that what is read
/// is what was checked.
/// </summary>
internal static class Packing
{
    private const byte Format = 1;

    /// <summary>After the last vehicle. The schedules that 0.1.0 stored end before it.</summary>
    private const byte ExtrasFollow = 1;

    /// <summary>Brotli is slow on the few bytes at a time that a binary reader or writer moves.</summary>
    private const int WriteBufferBytes = 64 * 1024, ReadBufferBytes = 16 * 1024;

    public static byte[] Pack<T>(T document) => Compress(stream => JsonSerializer.Serialize(stream, document, Json.Options));

    public static T Unpack<T>(byte[] packed)
    {
        using Stream stream = Decompress(packed);
        return JsonSerializer.Deserialize<T>(stream, Json.Options)!;
    }

    public static byte[] PackSchedule(Schedule schedule) => Compress(stream =>
    {
        using BinaryWriter writer = new(stream);
        writer.Write(schedule.FirstFreePeriod);
        writer.Write(Json.Write(schedule.Shortfalls));
        writer.Write(schedule.Vehicles.Length);
        foreach (PowerProfile profile in schedule.Vehicles)
        {
            writer.Write7BitEncodedInt(profile.First);
            writer.Write7BitEncodedInt(profile.Kw.Length);
            foreach (double kw in profile.Kw)
            {
                writer.Write(kw);
            }

            writer.Write(profile.Corrections.IsEmpty ? "" : Json.Write(profile.Corrections));
        }

        PowerStep[][] uneven = [.. schedule.Vehicles.Select(profile => profile.Uneven.ToArray())];
        writer.Write(ExtrasFollow);
        Extras extras = new(
            schedule.LimitWorths, schedule.Handover, uneven.Any(steps => steps.Length > 0) ? uneven : null, schedule.CurtailedKw);
        writer.Write(Json.Write(extras));
    });

    public static Schedule UnpackSchedule(byte[] packed)
    {
        using BinaryReader reader = new(Decompress(packed));
        int firstFreePeriod = reader.ReadInt32();
        ImmutableArray<Shortfall> shortfalls = Json.Read<ImmutableArray<Shortfall>>(reader.ReadString());
        var profiles = new PowerProfile[reader.ReadInt32()];
        for (int i = 0; i < profiles.Length; i++)
        {
            int first = reader.Read7BitEncodedInt();
            double[] kw = new double[reader.Read7BitEncodedInt()];
            for (int t = 0; t < kw.Length; t++)
            {
                kw[t] = reader.ReadDouble();
            }

            profiles[i] = new PowerProfile(first, [.. kw])
            {
                Corrections = reader.ReadString() is { Length: > 0 } corrections ? Json.Read<ImmutableArray<Correction>>(corrections) : [],
            };
        }

        Extras extras = reader.BaseStream.ReadByte() == ExtrasFollow ? Json.Read<Extras>(reader.ReadString()) : new Extras([], null, null);
        return new Schedule([.. profiles.Select((profile, i) => profile with { Uneven = [.. extras.Uneven?[i] ?? []] })])
        {
            FirstFreePeriod = firstFreePeriod,
            Shortfalls = shortfalls,
            LimitWorths = extras.LimitWorths,
            Handover = extras.Handover,
            CurtailedKw = extras.CurtailedKw ?? [],
        };
    }

    private static byte[] Compress(Action<Stream> write)
    {
        using MemoryStream packed = new();
        packed.WriteByte(Format);
        using (BufferedStream stream = new(new BrotliStream(packed, CompressionLevel.Fastest), WriteBufferBytes))
        {
            write(stream);
        }

        return packed.ToArray();
    }

    private static BufferedStream Decompress(byte[] packed) => packed[0] == Format
        ? new BufferedStream(new BrotliStream(new MemoryStream(packed, 1, packed.Length - 1), CompressionMode.Decompress), ReadBufferBytes)
        : throw new InvalidDataException($"This data is in format {packed[0]}, which a later version wrote.");

    /// <summary>What a schedule of 0.1.0 lacks. It stands after the last vehicle.</summary>
    private sealed record Extras(
        ImmutableArray<LimitWorth> LimitWorths, Handover? Handover, PowerStep[][]? Uneven, ImmutableArray<double>? CurtailedKw = null);
}
