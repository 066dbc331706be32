; Installs for the current user, with no administrator rights. installers.py gives the values in capitals.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WordFunc.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\RiskWorth"
!define CLASSES "Software\Classes"
!define KIND "RiskWorth.Model"

Name "RiskWorth"
BrandingText "RiskWorth ${VERSION}"
OutFile "${TARGET}"
InstallDir "$LOCALAPPDATA\Programs\RiskWorth"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\riskworth-gui.exe"
!insertmacro MUI_PAGE_LICENSE "${LICENCE}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows refuses to open a running program for writing.
!macro RequireClosed PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Close RiskWorth, then choose Retry." /SD IDCANCEL IDRETRY`
      Abort "RiskWorth is still running."
    ${EndIf}
  ${Loop}
!macroend

!macro AnnounceAssociations
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

; NSIS would pass over a /D=FOLDER that is quoted or on no drive, and install somewhere else.
Function .onInit
  System::Call "kernel32::GetCommandLine() t .r0"
  ClearErrors
  ${WordFind} $0 " /D=" "E+1}" $1
  ${IfNot} ${Errors}
    ${GetRoot} $1 $2
    ${If} $2 == ""
    ${OrIfNot} ${FileExists} "$2\*.*"
      MessageBox MB_ICONSTOP "/D must name a whole path on a drive that is connected, with no quotes." /SD IDOK
      Abort
    ${EndIf}
  ${EndIf}
FunctionEnd

Section
  !insertmacro RequireClosed "$INSTDIR\riskworth-gui.exe"
  !insertmacro RequireClosed "$INSTDIR\riskworth.exe"

  ; Known before the earlier version goes.
  CreateDirectory "$INSTDIR\_internal"
  ClearErrors
  FileOpen $0 "$INSTDIR\_internal\trial.tmp" w
  ${If} ${Errors}
    Abort "$INSTDIR cannot be written to. Choose another folder."
  ${EndIf}
  FileClose $0
  Delete "$INSTDIR\_internal\trial.tmp"

  ; An earlier version removes its own files, so that none of its libraries is left among the new ones.
  ReadRegStr $1 HKCU "${ENTRY}" "InstallLocation"
  ${If} $1 != ""
  ${AndIf} ${FileExists} "$1\uninstall-riskworth.exe"
    ExecWait '"$1\uninstall-riskworth.exe" /S _?=$1' $2
    ${If} $2 != 0
      Abort "The earlier version could not be removed. Close it and try again."
    ${EndIf}
    Delete "$1\uninstall-riskworth.exe"
    RMDir "$1"
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${FILES}"
  WriteUninstaller "$INSTDIR\uninstall-riskworth.exe"
  CreateShortcut "$SMPROGRAMS\RiskWorth.lnk" "$INSTDIR\riskworth-gui.exe"

  WriteRegStr HKCU "${CLASSES}\.riskworth" "" "${KIND}"
  WriteRegStr HKCU "${CLASSES}\${KIND}" "" "RiskWorth model"
  WriteRegStr HKCU "${CLASSES}\${KIND}\DefaultIcon" "" "$INSTDIR\riskworth-gui.exe,0"
  WriteRegStr HKCU "${CLASSES}\${KIND}\shell\open\command" "" '"$INSTDIR\riskworth-gui.exe" "%1"'
  !insertmacro AnnounceAssociations

  WriteRegStr HKCU "${ENTRY}" "DisplayName" "RiskWorth"
  WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "$INSTDIR\riskworth-gui.exe"
  WriteRegStr HKCU "${ENTRY}" "Publisher" "The RiskWorth developers"
  WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\uninstall-riskworth.exe"'
  WriteRegStr HKCU "${ENTRY}" "QuietUninstallString" '"$INSTDIR\uninstall-riskworth.exe" /S'
  WriteRegDWORD HKCU "${ENTRY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
  WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro RequireClosed "$INSTDIR\riskworth-gui.exe"
  !insertmacro RequireClosed "$INSTDIR\riskworth.exe"

  ; File by file: the user may keep models here, or may have installed into a folder that holds other things.
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall-riskworth.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\RiskWorth.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\.riskworth" ""
  ${If} $0 == "${KIND}"
    DeleteRegValue HKCU "${CLASSES}\.riskworth" ""
    DeleteRegKey /ifempty HKCU "${CLASSES}\.riskworth"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${KIND}"
  DeleteRegKey HKCU "${ENTRY}"
  !insertmacro AnnounceAssociations
SectionEnd
