//go:build !purego

#include "textflag.h"

// func sortAVX2(strip [][lanes]float32, exchanges []exchange, missing *[lanes]int32)
TEXT ·sortAVX2(SB), NOSPLIT, $0-56
	MOVQ strip_base+0(FP), DI
	MOVQ strip_len+8(FP), CX
	MOVQ exchanges_base+24(FP), SI
	MOVQ exchanges_len+32(FP), DX
	MOVQ missing+48(FP), R8

	MOVL         $0x7f800000, AX
	VMOVD        AX, X3
	VPBROADCASTD X3, Y3          // +Inf
	VPXOR        Y4, Y4, Y4      // the counts of NaN
	MOVQ         DI, BX
	JMP          nextRow

row:
	VMOVUPS (BX), Y0
	VCMPPS  $3, Y0, Y0, Y1 // -1 where it is NaN
	VPSUBD  Y1, Y4, Y4
	VMINPS  Y3, Y0, Y0     // of NaN and +Inf, this takes +Inf
	VMOVUPS Y0, (BX)
	ADDQ    $32, BX

nextRow:
	DECQ    CX
	JGE     row
	VMOVDQU Y4, (R8)
	JMP     nextExchange

exchange:
	MOVWQZX (SI), AX
	MOVWQZX 2(SI), BX
	SHLQ    $5, AX
	SHLQ    $5, BX
	VMOVUPS (DI)(AX*1), Y0
	VMOVUPS (DI)(BX*1), Y1
	VMINPS  Y1, Y0, Y2
	VMAXPS  Y1, Y0, Y0
	VMOVUPS Y2, (DI)(AX*1)
	VMOVUPS Y0, (DI)(BX*1)
	ADDQ    $4, SI

nextExchange:
	DECQ DX
	JGE  exchange
	VZEROUPPER
	RET
