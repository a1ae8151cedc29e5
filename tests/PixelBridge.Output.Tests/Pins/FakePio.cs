using System.ComponentModel;
using System.Runtime.InteropServices;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Tests;

/// <summary>The rp1-pio driver, with a state machine that runs whatever program it is given, by the datasheet's encoding.</summary>
internal sealed class FakePio : IDeviceFile
{
    private const int Machine = 3;
    private const int Offset = 22;

    private readonly Queue<uint> _fifo = [];
    private readonly uint[] _registers = new uint[8];
    private ushort[] _program = [];
    private (int Pc, int WrapTo, int WrapFrom) _flow;
    private (ulong Bits, int Count) _shifter;
    private bool _running;

    public List<int> Calls { get; } = [];

    public Dictionary<int, bool> Inverted { get; } = [];

    /// <summary>The levels of GPIO 4 and up, before any inversion, and for how many cycles.</summary>
    public List<(uint Levels, int Ticks)> Pins { get; } = [];

    public PinClock Clock { get; private set; }

    public bool Stalled { get; set; }

    public (int Call, int Errno) Failure { get; set; }

    public bool IsOpen { get; private set; } = true;

    public int Call(uint request, Span<byte> argument)
    {
        var call = (int)(request & 0xFF);
        Calls.Add(call);
        Assert.True(argument.Length >= 68, "The driver may write past the argument.");
        var words = MemoryMarshal.Cast<byte, uint>(argument);
        var (first, second) = ((int)(words[0] & 0xFFFF), (int)(words[0] >> 16));
        var pointer = (nint)BitConverter.ToInt64(argument[8..]);
        switch (call == Failure.Call ? throw new Win32Exception(Failure.Errno) : call)
        {
            case 20:
                return Machine;
            case 11:
                Assert.Empty(_program);
                _program = MemoryMarshal.Cast<uint, ushort>(words[1..])[..first].ToArray();
                return Offset;
            case 12:
                Assert.Equal((_program.Length, Offset, false), (first, second, _running));
                _program = [];
                break;
            case 30:
                Assert.Equal((Machine, 0x400A0000u, (24u << 20) | 4), (first, words[3], words[4]));
                Clock = new PinClock(200_000_000, words[1] / 65536.0);
                (_flow, _running) = ((second - Offset, (int)((words[2] >> 7) & 31) - Offset, (int)((words[2] >> 12) & 31) - Offset), false);
                break;
            case 37:
                Assert.Equal(1 << Machine, first);
                _running = second == 1;
                break;
            case 51:
                Assert.Equal(7, second);
                Inverted[first] = false;
                break;
            case 53:
                Inverted[first] = second == 1;
                break;
            case 2:
                Assert.True(_running);
                Enumerable
                    .Range(0, (int)words[1] / 4)
                    .ToList()
                    .ForEach(index => _fifo.Enqueue((uint)Marshal.ReadInt32(pointer, 4 * index)));
                RunUntilIdle();
                break;
            case 8:
                Marshal.WriteInt32(pointer, Stalled ? 1 << (24 + Machine) : 0);
                return 4;
            case 9:
                Stalled &= Marshal.ReadInt32(pointer) != 1 << (24 + Machine);
                break;
        }

        return 0;
    }

    public int Read(Span<byte> buffer, TimeSpan timeout) => throw new NotSupportedException();

    public nint Map(long offset, int bytes) => throw new NotSupportedException();

    public void Dispose() => IsOpen = false;

    // Register 0 is the pins, 1 is X, 2 is Y, 3 is zero, 5 is the status, and 6 is the ISR.
    private void RunUntilIdle()
    {
        for (var idle = 0; idle < 4;)
        {
            var code = _program[_flow.Pc];
            var (target, operand, next) = ((code >> 5) & 7, code & 31, _flow.Pc == _flow.WrapFrom ? _flow.WrapTo : _flow.Pc + 1);
            _registers[5] = _fifo.Count == 0 ? uint.MaxValue : 0;
            switch (code >> 13)
            {
                case 0:
                    Assert.True(target is 2 or 4);
                    next = _registers[target / 2]-- != 0 ? operand : next;
                    break;
                case 3:
                    if (_shifter.Count == 0 && _fifo.Count == 0)
                    {
                        Stalled = true;
                        return;
                    }

                    _shifter = _shifter.Count == 0 ? (_fifo.Dequeue(), 32) : _shifter;
                    _registers[target] = (uint)(_shifter.Bits & ((1UL << operand) - 1));
                    _shifter = (_shifter.Bits >> operand, _shifter.Count - operand);
                    break;
                default:
                    // This runs for every cycle, where Assert.Equal would take most of the time.
                    Assert.True(code >> 13 == 5, "The instruction is not JMP, OUT or MOV.");
                    _registers[target] = _registers[operand];
                    idle += operand == 5 && _fifo.Count == 0 ? 1 : 0;
                    break;
            }

            Pins.Add((_registers[0], 1 + ((code >> 8) & 31)));
            _flow.Pc = next;
        }
    }
}
