using System.Runtime.InteropServices;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Pio;

/// <summary>
/// One PIO state machine with its DMA channel, controlled through the ioctl calls of the rp1-pio driver (rp1_pio_if.h).
/// Closing the file frees both.
/// </summary>
internal sealed unsafe class PioMachine
{
    // These are the driver's ioctl request codes.
    private const uint TransferData = 0x40106602;
    private const uint ConfigureTransfer = 0x400C6603;
    private const uint ReadRegister = 0x40106608;
    private const uint WriteRegister = 0x40106609;
    private const uint AddProgram = 0x4044660B;
    private const uint RemoveProgram = 0x4004660C;
    private const uint ClaimMachine = 0x40026614;
    private const uint InitMachine = 0x4014661E;
    private const uint SetLevels = 0x400C6623;
    private const uint SetDirections = 0x400C6624;
    private const uint SetEnabled = 0x40046625;
    private const uint SetDmaControl = 0x4008662B;
    private const uint SetPinFunction = 0x40046633;
    private const uint SetPinOverride = 0x40046635;

    /// <summary>The size of the largest argument of those calls, which is AddProgram's, in 32-bit words.</summary>
    private const int LargestArgumentWords = 17;

    private const uint AnyMachine = 0;
    private const int AnyProgramAddress = 0xFFFF;
    private const int DirectionToMachine = 0;
    private const uint OneBuffer = 1;
    private const int ForTransmitFifo = 1;
    private const int PioFunction = 7;

    /// <summary>The address of FDEBUG, which has a flag for each machine that is set when the machine stalls on an empty FIFO.</summary>
    private const uint DebugRegister = 0xF0000008;
    private const int FirstStallFlag = 24;

    /// <summary>
    /// The value of SHIFTCTRL. It joins both FIFOs into one for sending, shifts the low bits out first, and pulls the next word
    /// automatically.
    /// </summary>
    private const uint ShiftControl = (1u << 30) | (1u << 19) | (1u << 17);

    /// <summary>The value of PINCTRL. A word is written to the 24 pins that start at GPIO 4.</summary>
    private const uint PinControl = (Transposer.Rows << 20) | GpioPin.First;

    /// <summary>
    /// The value of DMACTRL. It turns DMA on, keeps the driver's dwell time, and asks for data when four words are left in the FIFO.
    /// Recent kernels would otherwise wait until none are left.
    /// </summary>
    private const uint DmaControl = (1u << 31) | (2u << 7) | 4u;

    /// <summary>The whole part of the clock divider starts at this bit of CLKDIV.</summary>
    private const int DividerShift = 16;

    private readonly IDeviceFile _file;
    private readonly int _number;

    /// <summary>Where the program is in the PIO block's memory, once one has been loaded.</summary>
    private int? _programAddress;

    public PioMachine(IDeviceFile file)
    {
        _file = file;
        _number = Call(ClaimMachine, AnyMachine);

        // This call is made only once, because in drivers from before July 2026 a second one on the same file could hang the system.
        Call(ConfigureTransfer, Pack(_number, DirectionToMachine), PioFormat.BufferBytes, OneBuffer);
    }

    public void SetRunning(bool on) => Call(SetEnabled, Pack(1 << _number, on ? 1 : 0));

    /// <summary>Loads the program for these pulses in place of any earlier one. The machine must be stopped.</summary>
    public void Load(PinPulses pulses)
    {
        var program = PioProgram.For(pulses);
        if (_programAddress is { } earlierAddress)
        {
            Call(RemoveProgram, Pack(program.Length, earlierAddress));
        }

        var instructionWords = MemoryMarshal.Cast<PioInstruction, uint>(program);
        var address = Call(AddProgram, [Pack(program.Length, AnyProgramAddress), .. instructionWords]);
        _programAddress = address;

        var clockDivider = (uint)pulses.Clock.Divider << DividerShift;
        Call(InitMachine, Pack(_number, address + PioProgram.Idle), clockDivider, ExecutionControl(address), ShiftControl, PinControl);
        Call(SetDmaControl, Pack(_number, ForTransmitFifo), DmaControl);
    }

    /// <summary>Gives a pin to the machine as an output, at its resting level. The machine must be stopped.</summary>
    public void Connect(int gpio, bool invert)
    {
        const uint AllLow = 0;
        var pinMask = 1u << gpio;
        Call(SetLevels, (uint)_number, AllLow, pinMask);
        Call(SetPinFunction, Pack(gpio, PioFunction));
        Call(SetPinOverride, Pack(gpio, invert ? 1 : 0));
        Call(SetDirections, (uint)_number, pinMask, pinMask);
    }

    public void Send(ReadOnlySpan<byte> words)
    {
        fixed (byte* data = words)
        {
            CallWithBuffer(TransferData, Pack(_number, DirectionToMachine), words.Length, data);
        }
    }

    /// <summary>Whether the machine has run out of data since this was last asked.</summary>
    public bool HasStalled()
    {
        var stallFlag = 1u << (FirstStallFlag + _number);
        var flags = 0u;
        CallWithBuffer(ReadRegister, DebugRegister, sizeof(uint), &flags);
        if ((flags & stallFlag) == 0)
        {
            return false;
        }

        // Writing a flag clears it.
        CallWithBuffer(WriteRegister, DebugRegister, sizeof(uint), &stallFlag);
        return true;
    }

    /// <summary>
    /// The value of EXECCTRL. It says where the program wraps, and that the Status register is set when the FIFO is empty.
    /// </summary>
    private static uint ExecutionControl(int programAddress)
    {
        const int StatusSetBelowWords = 1;
        var wrapFrom = programAddress + PioProgram.Last;
        var wrapTo = programAddress + PioProgram.NextWord;
        return (uint)((wrapFrom << 12) | (wrapTo << 7) | StatusSetBelowWords);
    }

    /// <summary>Packs two 16-bit fields of an argument into one word.</summary>
    private static uint Pack(int first, int second) => (uint)first | ((uint)second << 16);

    /// <summary>Makes a call whose argument is one word, the length of a buffer and the buffer's 64-bit address.</summary>
    private void CallWithBuffer(uint request, uint firstWord, int bytes, void* buffer)
    {
        var address = (ulong)buffer;
        Call(request, firstWord, (uint)bytes, (uint)address, (uint)(address >> 32));
    }

    private int Call(uint request, params ReadOnlySpan<uint> argument)
    {
        // The driver writes back as many bytes as the call's result, whatever the argument's size, so there is always room for the largest.
        Span<uint> padded = stackalloc uint[LargestArgumentWords];
        argument.CopyTo(padded);
        return _file.Call(request, MemoryMarshal.AsBytes(padded));
    }
}
