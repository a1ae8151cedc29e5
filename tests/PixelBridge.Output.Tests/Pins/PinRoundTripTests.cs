using System.Runtime.InteropServices;
using CsCheck;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Pio;
using PixelBridge.Output.Planning;
using static PixelBridge.Output.Tests.Header;

namespace PixelBridge.Output.Tests;

public class PinRoundTripTests
{
    private static readonly (string Name, Speed Speed)[] Kinds =
    [
        .. from chip in ChipCatalog.All.OfType<SingleWireChip>()
        from speed in Enum.GetValues<Speed>()
        where chip.TimingAt(speed) is not null
        select (chip.Name, speed),
    ];

    [Theory]
    [InlineData("Pi3")]
    [InlineData("Pi4")]
    [InlineData("Pi5")]
    public void Any_mix_of_chips_lengths_and_pins_comes_back_from_the_words_and_from_the_pins(string board)
    {
        var (family, planned) = (Enum.Parse<BoardFamily>(board), 0);
        var lengths = Gen.Frequency((6, Gen.Int[1, 30]), (1, Gen.Int[80, 200]));
        Gen.Select(Gen.OneOfConst(Kinds).Array[1, 3], Gen.Shuffle(Enumerable.Range(4, 24).ToArray()), lengths.Array[1, 24], Gen.Int)
            .ForAll(
                60,
                test =>
                {
                    var (kinds, gpios, pixels, seed) = test;
                    var strings = pixels.Select(
                        (count, at) => On(gpios[at], kinds[at % kinds.Length].Name, count, kinds[at % kinds.Length].Speed)
                    );
                    List<string> refusals = [];
                    if (PinsPlanner.Plan([.. strings], new Board(family, ""), (_, why) => refusals.Add(why)) is { } plan)
                    {
                        planned++;
                        RoundTrip(planned % 3 == 0 ? (PinsPlan)plan.Aligned(1000) : plan, new Random(seed));
                    }
                    else
                    {
                        Assert.Matches(@"needs a high of \d+-\d+ ns", refusals[0]);
                    }
                }
            );
        Assert.InRange(planned, 25, 60);
    }

    [Theory]
    [InlineData("Pi4")]
    [InlineData("Pi5")]
    public void Strings_start_together_or_with_alignLatch_end_together(string board)
    {
        var plan = PinsOf(Enum.Parse<BoardFamily>(board), On(4, pixels: 40), On(5, pixels: 3));
        var aligned = (PinsPlan)plan.Aligned(1000);
        Assert.Equal(3u, Send(plan, plan.NewFrame()).First(pins => pins.Levels != 0).Levels);
        Assert.Equal(1u, Send(plan, plan.NewFrame()).Last(pins => pins.Levels != 0).Levels);
        Assert.Equal(3u, Send(aligned, aligned.NewFrame()).Last(pins => pins.Levels != 0).Levels);
        Assert.False(plan.IsSameAs(aligned));
    }

    private static void RoundTrip(PinsPlan plan, Random random)
    {
        // The buffer has held another frame.
        var frame = plan.Frame([.. plan.Outputs.Select(output => Fill(255, output.PixelBytes))]);
        byte[][] pixels = [.. plan.Outputs.Select(output => new byte[output.PixelBytes])];
        Array.ForEach(pixels, random.NextBytes);
        plan.Encode(pixels, frame);
        var pins = JoinUnchanged(Send(plan, frame));
        foreach (var gpio in Enumerable.Range(4, 24))
        {
            var (at, runs) = (plan.Outputs.ToList().FindIndex(output => output.Settings.Device == new GpioPin(gpio)), RunsOf(gpio, pins));
            if (at < 0)
            {
                Assert.Empty(runs);
                continue;
            }

            var (settings, chip) = (plan.Outputs[at].Settings, (SingleWireChip)plan.Outputs[at].Settings.Chip);
            byte[] expected = [.. chip.PreambleFor(null), .. pixels[at]];
            Assert.Equal(expected, Bytes(BitsOf(gpio, MemoryMarshal.Cast<byte, uint>(frame).ToArray())));
            Assert.Equal(expected, Read(runs, plan.Format.Clock, chip.TimingAt(settings.Speed)!));
            var trace = plan.Format.Runs(plan.Format.Lanes[at], frame).Select(run => (run.High, run.Ticks));
            Assert.True(runs.SkipLast(1).SequenceEqual(trace.SkipLast(1)), "The trace differs.");
        }
    }

    /// <summary>Joins the cycles in which no pin changes, so that the list is short before it is read for each of 24 pins.</summary>
    private static List<(uint Levels, int Ticks)> JoinUnchanged(List<(uint Levels, int Ticks)> cycles)
    {
        List<(uint Levels, int Ticks)> joined = [];
        foreach (var cycle in cycles)
        {
            if (joined.Count > 0 && joined[^1].Levels == cycle.Levels)
            {
                joined[^1] = (cycle.Levels, joined[^1].Ticks + cycle.Ticks);
            }
            else
            {
                joined.Add(cycle);
            }
        }

        return joined;
    }

    private static IEnumerable<bool> BitsOf(int gpio, uint[] words)
    {
        var sending = false;
        foreach (var word in words)
        {
            var bit = ((word >> (gpio - 4)) & 1) == 1;
            if (word >= 0x80000000)
            {
                sending = bit;
            }
            else if (sending)
            {
                yield return bit;
            }
        }
    }

    private static List<(uint Levels, int Ticks)> Send(PinsPlan plan, byte[] frame)
    {
        if (plan.Format is PioFormat format)
        {
            var pio = new FakePio();
            using var machine = PioPort.Open(format, new SystemFiles(), _ => pio);
            machine.Write(frame);
            Assert.Equal((plan.Format.Clock, false), (pio.Clock, machine.Underran));
            return pio.Pins;
        }

        var display = new FakeDisplay();
        using var port = display.Open(plan);
        port.Write(frame);
        Assert.Equal(plan.Format.Clock.Hz, display.Kilohertz * 1000);
        return [.. display.Pins];
    }
}
