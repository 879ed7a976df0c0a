package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"dsgo/internal/jsonout"
	"dsgo/models"
)

func init() { register(newModelsCommand) }

type modelJSON struct {
	Name   string `json:"name"`
	Title  string `json:"title"`
	Credit string `json:"credit"`
}

func newModelsCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "models",
		Short:   "List the shipped models",
		Example: "  dsgo models",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var list struct {
				Models []modelJSON `json:"models"`
			}
			for _, m := range models.All() {
				list.Models = append(list.Models, modelJSON{m.Name, m.Title, m.Credit})
			}
			if asJSON {
				return jsonout.Write(cmd.OutOrStdout(), list)
			}
			for _, m := range list.Models {
				fmt.Fprintf(cmd.OutOrStdout(), "%s\n  %s\n  %s\n", m.Name, m.Title, m.Credit)
			}
			return nil
		},
	}
	addJSONFlag(cmd, &asJSON)
	return cmd
}
